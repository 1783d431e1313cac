# Table 1: phibar against the source, measured, and from its Taylor series about three sources.
# Reads the averages, then the paper's table.

# The series of phibar in the shift of the source, from that of J in phibar. The paper's goes to
# the third power; the next two, which follow from the same derivatives, give its truncation error.
function expand(x, shift, order,    y, a, b, c, sum, n) {
    y = shift / x[2]; a = x[3] / (2 * x[2]); b = x[4] / (6 * x[2])
    c[1] = 1; c[2] = -a; c[3] = 2 * a * a - b
    c[4] = 5 * a * b - 5 * a ^ 3; c[5] = 14 * a ^ 4 - 21 * a * a * b + 3 * b * b
    for (n = 1; n <= order; n++) sum += c[n] * y ^ n
    return x[1] + sum
}

function expansion_error(about, shift,    x, i, j, moved, variance) {
    for (i = 1; i <= 4; i++) x[i] = mean[about, i]
    expanded = expand(x, shift, 3)
    for (i = 1; i <= 4; i++) {
        x[i] += 1e-3 * error[about, i]
        moved[i] = (expand(x, shift, 3) - expanded) / 1e-3
        x[i] = mean[about, i]
        for (j = 1; j <= i; j++) variance += moved[i] * moved[j] * (i == j ? 1 : 2 * correlation[about, j, i])
    }
    return hypot(sqrt(variance), abs(expand(x, shift, 4) - expanded) + abs(expand(x, shift, 5) - expand(x, shift, 4)))
}

BEGIN {
    split("phibar U2 U3 U4", name, " ")
    print "source", "phibar", "phibar_err", "phibar_paper", "phibar_paper_err", "phibar_sigma", "about",
        "expanded", "expanded_err", "expanded_paper", "expanded_paper_err", "expanded_sigma"
}
matches("analysis=average") {
    for (i = 1; i <= 4; i++) {
        mean[cell("source") + 0, i] = cell(name[i])
        error[cell("source") + 0, i] = cell(name[i] "_err")
        for (j = 1; j < i; j++) correlation[cell("source") + 0, j, i] = cell(name[j] "_" name[i] "_corr")
    }
}
has("phibar_expanded") {
    J = cell("source") + 0
    about = J < 0.1625 ? 0.1 : J < 0.3125 ? 0.225 : 0.4
    if (!((J, 1) in mean) || !((about, 1) in mean)) die("table 1 has no ensemble for the source " J)
    expanded_err = expansion_error(about, J - about)
    print J, mean[J, 1], error[J, 1], cell("phibar"), cell("phibar_err"),
        sigmas(mean[J, 1], error[J, 1], cell("phibar"), cell("phibar_err")), about,
        expanded, sprintf("%.6g", expanded_err), cell("phibar_expanded"), cell("phibar_expanded_err"),
        sigmas(expanded, expanded_err, cell("phibar_expanded"), cell("phibar_expanded_err"))
}
