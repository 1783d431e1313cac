# From pulls, a row for each cell and quantity: its outcomes, the pulls of its silent fits and of those that
# warned, and the median of the relative errors of both.
function spread(group,    n, mean) {
    if (!(n = count[group])) return NAN OFS NAN OFS NAN
    mean = sum[group] / n
    return sprintf("%.2f", mean) OFS (n > 1 ? sprintf("%.2f", sqrt(abs(squares[group] - n * mean * mean) / (n - 1))) : NAN) OFS sprintf("%.1f", worst[group])
}

{
    key = cell("run") OFS cell("data") OFS cell("method") OFS cell("quantity")
    if (!seeds[key]++) order[++cells] = key
    count[group = key SUBSEP cell("outcome")]++
    if (cell("outcome") == "refused") next
    sum[group] += pull = cell("pull")
    squares[group] += pull * pull
    if (abs(pull) > abs(worst[group])) worst[group] = pull
    if (finite(cell("error"))) error[key, ++errors[key]] = cell("error") + 0
}
END {
    print "run", "data", "method", "quantity", "seeds", "warned", "refused", "mean", "width", "worst_pull", "warned_mean", "warned_width", "warned_worst_pull", "error"
    for (i = 1; i <= cells; i++) {
        key = order[i]
        # A method that never gives a quantity has not refused it.
        if (count[key, "refused"] < seeds[key] || key ~ /\t(U2|log_z)$|\tcontinuum\t/)
            print key, seeds[key], count[key, "warned"] + 0, count[key, "refused"] + 0, spread(key SUBSEP "silent"), spread(key SUBSEP "warned"), median(error, key, errors[key])
    }
}
