# From the comparison of two calibrations, a row for each method and quantity, with the median of its cells' ratios.
BEGIN { sums = split("outside_before outside warned_before warned refused_before refused", summed, " ") }
{
    key = cell("method") OFS cell("quantity")
    if (!cells[key]++) order[++keys] = key
    for (i = 1; i <= sums; i++) sum[key, i] += cell(summed[i])
    if (finite(cell("error_ratio"))) ratio[key, ++ratios[key]] = cell("error_ratio") + 0
}
END {
    line = "method" OFS "quantity" OFS "cells" OFS "error_ratio"
    for (i = 1; i <= sums; i++) line = line OFS summed[i]
    print line
    for (k = 1; k <= keys; k++) {
        line = order[k] OFS cells[order[k]] OFS median(ratio, order[k], ratios[order[k]])
        for (i = 1; i <= sums; i++) line = line OFS sum[order[k], i]
        print line
    }
}
