# From the series' row, runs of `effort` times `sites` site updates each, at six sources over which U4 bends the mean field well.
{
    for (size = extent; split(size, extents, "x") < cell("dimensions");) size = size "x" extent
    step = sprintf("%.2g", 0.9 * sqrt(cell("U2") ^ 3 / cell("U4")))
    n = int(effort * sites / extent ^ cell("dimensions"))
    print "size", "m2", "sources", "n"
    print size, sprintf("%.6g", cell("m2")), step ":" 6.001 * step ":" step, (n > 800 ? n : 800)
}
