# From scans of xi in m2, by rising size: the m2 at which xi/N is `ratio` on each lattice, and
# dm2/d(ln xi) there. The logarithm of xi is nearly linear in m2.
BEGIN { print "size", "m2", "m2_err", "slope" }
{
    N = cell("size") + 0; excess = log(cell("xi") / N / ratio); m2 = cell("m2")
    if (N != last_N) sizes++
    else if (last_excess > 0 && excess <= 0) {
        slope = (m2 - last_m2) / (excess - last_excess)
        print cell("size"), m2 - slope * excess, abs(slope) * cell("xi_err") / cell("xi"), slope
        crossed++
    }
    last_N = N; last_excess = excess; last_m2 = m2
}
END { if (crossed < sizes) die("xi/N does not cross its critical value on every lattice") }
