# One multicanonical run, of about `sites` site updates: on the given `extent`, or on lattice number `rank` of the
# `ranks` that suit the pilot run. Flat interfaces need about 12 correlation lengths. The pilot's row is that of
# average in one well, or else that of follow-coexistence.
{
    if (has("well") && cell("well") == 0) die("the theory is not clearly in the broken phase; lower M2, or give large EXTENTS")
    xi = 1 / sqrt(cell("U2"))
    least = dimensions == 2 ? 12 : 6
    first = 12 * xi > least ? 12 * xi : least
    step = dimensions == 2 ? 2 * int(first / 10 + 0.5) : int(first / 8 + 0.5)
    first = 2 * int(first / 2 + 0.5)
    # A run hardly crosses a barrier that is much higher than this.
    most = has("dip") ? cell("extent") * ((dimensions == 2 ? 60 : 100) / cell("dip")) ^ (1 / (dimensions - 1)) : 1e9
    if (first + (ranks - 1) * step > most) {
        step = int(most / 2 / (ranks - 1) + 0.5) + (most < ranks - 1)
        first = int(most) - (ranks - 1) * step
        first = first < 3 ? 3 : first
    }
    planned = first + (rank - 1) * step
    if (has("dip") && is_first && (extent ? extent : planned) < 8 * xi)
        print "pipelines: warning: the lattices are small beside an interface, so the tension may be off by more than its error" > "/dev/stderr"
}
END {
    extent = extent ? extent : planned
    updates = sites / extent ^ dimensions
    every = int(updates / 1e5) + 1
    print "size", "n", "every"
    print extent "x" extent (dimensions == 3 ? "x" extent : ""), int(updates / every), every
}
