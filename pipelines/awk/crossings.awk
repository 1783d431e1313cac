# From scans of xi in the column `mass`, by rising size: the mass at which xi/N is `ratio` on each lattice,
# its slope in ln xi, and the Binder cumulant there. All are nearly linear over a step of the scan.
!sizes { print "size", mass, mass "_err", "slope", "binder", "binder_err" }
{
    N = cell("size") + 0; excess = log(cell("xi") / N / ratio); x = cell(mass); binder = cell("binder")
    if (N != last_N) sizes++
    else if ((last_excess > 0) != (excess > 0)) {
        slope = (x - last_x) / (excess - last_excess)
        print cell("size"), x - slope * excess, abs(slope) * cell("xi_err") / cell("xi"), slope,
            binder - (binder - last_binder) * excess / (excess - last_excess), cell("binder_err")
        crossed++
    }
    last_N = N; last_excess = excess; last_x = x; last_binder = binder
}
END { if (crossed != sizes) die("xi/N does not cross its critical value once on every lattice") }
