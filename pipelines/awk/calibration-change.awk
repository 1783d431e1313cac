# Two tables of cells, the earlier first: a row for each cell and quantity that both have.
FILENAME != file { file = FILENAME; files++ }
{
    key = cell("run") OFS cell("data") OFS cell("method") OFS cell("quantity")
    state = cell("mean") OFS cell("width") OFS cell("worst_pull") OFS cell("warned") OFS cell("refused") OFS is_outside_band()
}
files == 1 { before[key] = state; error[key] = cell("error") }
files == 2 && key in before {
    if (!rows++)
        print "run", "data", "method", "quantity", "error_ratio", "mean_before", "width_before", "worst_pull_before", "warned_before", "refused_before",
            "outside_before", "mean", "width", "worst_pull", "warned", "refused", "outside"
    print key, finite(error[key]) && finite(cell("error")) ? sprintf("%.2f", cell("error") / error[key]) : NAN, before[key], state
}
END { if (!rows) die("the two calibrations have no cell in common") }
