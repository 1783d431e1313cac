# For each run of continuum-ep, how many seeds were warned of or refused, and the mean and width of the others' pulls.
{
    key = cell("run") OFS cell("column")
    if (!seeds[key]++) order[++cells] = key
    outcomes[key, cell("outcome")]++
    if (cell("outcome") != "silent") next
    sum[key] += pull = cell("pull")
    squares[key] += pull * pull
    worst[key] = pull ^ 2 > worst[key] ^ 2 ? pull : worst[key]
}
END {
    print "run", "column", "seeds", "warned", "refused", "mean", "width", "worst_pull"
    for (i = 1; i <= cells; i++) {
        n = outcomes[key = order[i], "silent"]
        print key, seeds[key], outcomes[key, "warned"] + 0, outcomes[key, "refused"] + 0,
            (n < 2 ? NAN OFS NAN : sprintf("%.2f\t%.2f", sum[key] / n, sqrt((squares[key] - sum[key] ^ 2 / n) / (n - 1)))), sprintf("%.1f", worst[key])
    }
}
