# Each cell's share of fits that were warned of or refused, and the mean and width of the others' pulls.
function spread(key, quantity,    mean) {
    if (count[key] < 10) return NAN OFS NAN
    mean = sum[key, quantity] / count[key]
    return sprintf("%.2f\t%.2f", mean, sqrt((squares[key, quantity] - count[key] * mean * mean) / (count[key] - 1)))
}

{
    key = cell("run") OFS cell("data") OFS cell("method")
    if (!seeds[key]++) order[++cells] = key
    outcomes[key, cell("outcome")]++
    if (cell("outcome") != "silent") next
    count[key]++
    for (quantity = 2; quantity <= 4; quantity += 2) {
        sum[key, quantity] += pull = cell("U" quantity "_pull")
        squares[key, quantity] += pull * pull
    }
    precision[key] += log(cell("U4_precision"))
}
END {
    print "run", "data", "method", "seeds", "warned", "refused", "U2_mean", "U2_width", "U4_mean", "U4_width", "U4_precision"
    for (i = 1; i <= cells; i++) {
        key = order[i]
        print key, seeds[key], outcomes[key, "warned"] + 0, outcomes[key, "refused"] + 0, spread(key, 2), spread(key, 4),
            (count[key] ? sprintf("%.2g", exp(precision[key] / count[key])) : NAN)
    }
}
