# The table of cells, with one row for each. Its counts are those of its first quantity, and its pulls those of
# the fits that did not warn.
function spread(key, quantity) { return (key, quantity) in pulls ? pulls[key, quantity] : NAN OFS NAN }

{
    key = cell("run") OFS cell("data") OFS cell("method")
    if (!(key in counts)) { order[++cells] = key; counts[key] = cell("seeds") OFS cell("warned") OFS cell("refused") }
    if (is_judged()) pulls[key, cell("quantity")] = cell("mean") OFS cell("width")
    if (cell("quantity") == "U4") precision[key] = cell("error")
    if (finite(cell("worst_pull")) && abs(cell("worst_pull")) > abs(worst[key])) worst[key] = cell("worst_pull")
}
END {
    print "run", "data", "method", "seeds", "warned", "refused", "U2_mean", "U2_width", "U4_mean", "U4_width", "U4_precision", "barrier_mean", "barrier_width", "log_z_mean", "log_z_width",
        "Z_mean", "Z_width", "lambda_r_mean", "lambda_r_width", "worst_pull"
    for (i = 1; i <= cells; i++) {
        key = order[i]
        print key, counts[key], spread(key, "U2"), spread(key, "U4"), (key in precision ? precision[key] : NAN), spread(key, "barrier"),
            spread(key, "log_z"), spread(key, "Z"), spread(key, "lambda_r"), worst[key] + 0
    }
}
