# From the table of cells, a row for each method and quantity. Means and widths are those of the judged cells,
# averaged. The fits that warned are pooled.
{
    key = (cell("run") ~ /-flat$/ ? "multicanonical " : "") cell("method") OFS cell("quantity")
    if (!(key in fits)) order[++keys] = key
    fits[key] += cell("seeds"); refused[key] += cell("refused"); warned[key] += n = cell("warned")
    if (n > 0) warned_squares[key] += n * cell("warned_mean") ^ 2 + (n > 1 ? (n - 1) * cell("warned_width") ^ 2 : 0)
    if (finite(cell("worst_pull")) && abs(cell("worst_pull")) > worst[key]) worst[key] = abs(cell("worst_pull"))
    if (is_judged()) { cells[key]++; means[key] += cell("mean"); widths[key] += cell("width"); outside[key] += is_outside_band() }
}
END {
    print "method", "quantity", "cells", "mean", "width", "outside", "worst_pull", "fits", "refused", "warned", "warned_rms"
    for (i = 1; i <= keys; i++) {
        n = cells[key = order[i]]
        print key, n + 0, n ? sprintf("%.2f\t%.2f", means[key] / n, widths[key] / n) : NAN OFS NAN, outside[key] + 0, worst[key] + 0,
            fits[key], refused[key], warned[key], warned[key] ? sprintf("%.1f", sqrt(warned_squares[key] / warned[key])) : NAN
    }
}
