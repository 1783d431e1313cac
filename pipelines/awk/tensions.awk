# Each lattice's barrier as a tension. Capillary waves, the interfaces' freedom to move and the
# narrowing of the wells add (2 - d)/2 ln N to it (Schmitz, Virnau and Binder, arXiv:1406.0616).
BEGIN { print "size", "tension", "tension_err" }
matches("analysis=fit potential=constraint") {
    d = split(cell("size"), extent, "x"); N = extent[1]; area = 2 * N ^ (d - 1)
    if (!(finite(cell("barrier")) && cell("barrier") > 0)) die(cell("size") " shows no barrier")
    print cell("size"), (cell("barrier") - (2 - d) / 2 * log(N)) / area, cell("barrier_err") / area
}
