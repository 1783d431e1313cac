# A histogram as the constraint potential V U of x = phibar N^power, normalised as a density in x.
# With several components x is a radius, whose Jacobian is taken out.
BEGIN { print "size", "x", "VU", "VU_err" }
cell("count") >= 20 {
    scale = cell("size") ^ power
    x = scale * (cell("low") + cell("high")) / 2
    print cell("size"), x, -log(cell("density") / scale) + (components > 1 ? (components - 1) * log(x) : 0), cell("density_err") / cell("density")
}
