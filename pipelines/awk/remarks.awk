# The numbers in the report's text, as rows of a name and its text.

function note(name, conditions, column) {
    if (!matches(conditions) || !has(column) || has("cpu_seconds")) return
    print name, bracket(cell(column), cell(column "_err"))
    value[name] = cell(column)
}

{
    weak = "size=20x20 m2=0.1 lambda=0.1 "
    broken = "size=20x20 m2=-0.1 lambda=0.1 "
    strong = "size=20x20 lambda=100 potential=legendre "
    note("lambda_r_vsm", weak "analysis=vsm", "lambda_r")
    note("lambda_r_free", weak "analysis=unanchored", "lambda_r")
    note("lambda_r_joint", weak "analysis=joint potential=legendre", "lambda_r")
    note("lambda_r_legendre", weak "analysis=cep2 potential=legendre", "lambda_r")
    note("lambda_r_constraint", weak "analysis=cep2 potential=constraint", "lambda_r")
    note("lambda_r_cep1", weak "analysis=cep1 potential=legendre", "lambda_r")
    note("m_r_cep1", weak "analysis=cep1 potential=legendre", "m_r")
    note("m_r_vsm", weak "analysis=vsm", "m_r")
    note("broken_lambda_r_cep1", broken "analysis=cep1 potential=constraint", "lambda_r")
    note("broken_phi0_cep1", broken "analysis=cep1 potential=constraint", "phi0")
    note("broken_lambda_r_vsm", broken "analysis=vsm", "lambda_r")
    note("Z_direct", weak "analysis=average source=0", "Z")
    note("Z_plain", weak "analysis=plain source=0", "Z")
    note("Z_fit", weak "analysis=vsm", "Z")
    note("lambda_r_direct", "analysis=direct lambda=0.055", "lambda_r")
    note("two_terms", "analysis=two-terms lambda=0.35", "lambda_r")
    note("all_terms", "analysis=vsm m2=0.1 lambda=0.35", "lambda_r")
    note("lpt_bare", "method=lpt scheme=bare m2=0.1 lambda=0.35", "lambda_r")
    note("lpt_renormalised", "method=lpt scheme=renormalised lambda=0.35", "lambda_r")
    note("g_vsm", strong "analysis=vsm", "g")
    note("g_free", strong "analysis=unanchored", "g")
    note("Z_strong_direct", strong "analysis=average source=0", "Z")
    note("Z_strong_fit", strong "analysis=unanchored", "Z")
    note("g_small", strong "analysis=joint", "g")
    note("g_large", "size=32x32 lambda=100 potential=legendre analysis=joint", "g")
    note("g_weakest", "size=32x32 lambda=10 potential=legendre analysis=joint", "g")
    note("g_bender", "method=bender lambda=10", "g")
    note("g_pade", "method=pade lambda=10", "g")
    for (side = 1; side <= 2; side++) {
        note("xi" side, "analysis=tolerance m2=" (side == 1 ? -10.35 : -10.25), "xi")
        note("g" side, "analysis=tolerance m2=" (side == 1 ? -10.35 : -10.25), "g")
    }
    # The barrier is the integral of the slope from 0 to the well, here by the trapezoid rule.
    if (matches("m2=-0.1") && has("constraint")) {
        size = cell("size")
        if (!(size in barrier)) sizes[++size_count] = size
        else height -= (cell("constraint") - last_phibar) * (cell("U1") + last_slope) / 2
        if (cell("constraint") == 0) height = 0
        if (height >= barrier[size]) barrier[size] = height
        last_phibar = cell("constraint"); last_slope = cell("U1")
    }
    if (has("cpu_seconds") && matches("potential=legendre") && finite(cell("g_err"))) {
        at = cell("lambda"); cost = cell("g_err") * sqrt(cell("cpu_seconds"))
        if (!(at in best)) couplings[++count] = at
        if (!(at in best) || cost < least[at]) { best[at] = cell("analysis"); least[at] = cost }
        if (matches("analysis=joint")) joint[at] = cost
    }
}
END {
    for (i = 1; i <= size_count; i++) barriers = barriers (i > 1 ? ", " : "") sprintf("%.3f", barrier[sizes[i]]) " on " sizes[i]
    gsub(/x/, "×", barriers)
    print "barriers", barriers
    print "g_tolerance", sprintf("%.1f", abs(4 * log(value["g1"] / value["g2"]) / log(value["xi1"] / value["xi2"])))
    title["joint"] = "the joint fit"; title["vsm"] = "VSM"; title["cep1"] = "CEP I"; title["cep2"] = "CEP II"; title["direct"] = "direct"
    for (i = 1; i <= count; i++) {
        at = couplings[i]
        winners = winners (i > 1 ? ", " : "") title[best[at]] " at " at
        if (joint[at] / least[at] > joint_lag) joint_lag = joint[at] / least[at]
    }
    print "winners", winners
    print "joint_lag", sprintf("%.1f", joint_lag)
}
