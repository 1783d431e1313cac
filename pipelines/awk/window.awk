# From tune-mass's row, nine values of m2 over which xi changes by about 15% either way.
{
    slope = cell("m2_err") / hypot(cell("xi") - ratio * cell("size"), cell("xi_err"))
    step = sprintf("%.2g", 0.15 * cell("xi") * slope / 4)
    print cell("m2") - 4 * step ":" cell("m2") + 4.001 * step ":" step
}
