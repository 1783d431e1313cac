# One run of `make tension`, of about `sites` site updates: on the given `extent`, or on lattice
# number `rank` of those that suit the pilot run. Flat interfaces need about 12 correlation lengths.
{
    if (cell("well") == 0) die("the theory is not clearly in the broken phase; lower M2, or give large EXTENTS")
    xi = sqrt(cell("chi"))
    least = dimensions == 2 ? 12 : 6
    first = 12 * xi > least ? 12 * xi : least
    step = dimensions == 2 ? 2 * int(first / 10 + 0.5) : int(first / 8 + 0.5)
    extent = 2 * int(first / 2 + 0.5) + (rank - 1) * step
}
END {
    updates = sites / extent ^ dimensions
    every = int(updates / 1e5) + 1
    print "size", "n", "every"
    print extent "x" extent (dimensions == 3 ? "x" extent : ""), int(updates / every), every
}
