# A histogram as the constraint potential V U of x = phibar N^power, normalised as a density in x.
BEGIN { print "size", "x", "VU", "VU_err" }
cell("count") >= 20 {
    scale = cell("size") ^ power
    print cell("size"), scale * (cell("low") + cell("high")) / 2, -log(cell("density") / scale), cell("density_err") / cell("density")
}
