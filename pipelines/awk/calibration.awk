# Each cell's share of fits that were warned of or refused, and the mean and width of the others' pulls.
function spread(key, quantity,    mean, n) {
    if ((n = count[key, quantity]) < 10) return NAN OFS NAN
    mean = sum[key, quantity] / n
    return sprintf("%.2f\t%.2f", mean, sqrt((squares[key, quantity] - n * mean * mean) / (n - 1)))
}

BEGIN { split("U2 U4 barrier log_z Z lambda_r", quantities, " ") }
{
    key = cell("run") OFS cell("data") OFS cell("method")
    if (!seeds[key]++) order[++cells] = key
    outcomes[key, cell("outcome")]++
    if (cell("outcome") != "silent") next
    for (i in quantities) {
        if (!finite(pull = cell(quantities[i] "_pull"))) continue
        count[key, quantities[i]]++
        worst[key] = pull ^ 2 > worst[key] ^ 2 ? pull : worst[key]
        sum[key, quantities[i]] += pull
        squares[key, quantities[i]] += pull * pull
    }
    if (finite(cell("U4_precision"))) precision[key] += log(cell("U4_precision"))
}
END {
    print "run", "data", "method", "seeds", "warned", "refused", "U2_mean", "U2_width", "U4_mean", "U4_width", "U4_precision", "barrier_mean", "barrier_width", "log_z_mean", "log_z_width",
        "Z_mean", "Z_width", "lambda_r_mean", "lambda_r_width", "worst_pull"
    for (i = 1; i <= cells; i++) {
        key = order[i]
        print key, seeds[key], outcomes[key, "warned"] + 0, outcomes[key, "refused"] + 0, spread(key, "U2"), spread(key, "U4"),
            (count[key, "U4"] ? sprintf("%.2g", exp(precision[key] / count[key, "U4"])) : NAN), spread(key, "barrier"), spread(key, "log_z"),
            spread(key, "Z"), spread(key, "lambda_r"), sprintf("%.1f", worst[key])
    }
}
