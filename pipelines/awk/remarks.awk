# The numbers in the report's text, and the verdicts on its findings, as rows of a name and its text.

function note(name, conditions, column) {
    if (!matches(conditions) || !has(column) || has("cpu_seconds")) return
    print name, bracket(cell(column), cell(column "_err"))
    value[name] = cell(column)
    error[name] = finite(cell(column "_err")) ? cell(column "_err") : 0
}

# A finding holds if the data show it by 3 standard errors.
function finding(name, pull) {
    print name, (pull > 3 ? "yes" : "no")
    print name "_sigma", sprintf(pull < 9.5 ? "%.1f" : "%.0f", pull)
}

function above(a, b) { return (value[a] - value[b]) / hypot(error[a], error[b]) }

# By how much more `far` misses `truth` than `near` does.
function further(far, near, truth) {
    return (abs(value[far] - value[truth]) - abs(value[near] - value[truth])) / hypot(2 * error[truth], error[near])
}

function times(size) { gsub(/x/, "×", size); return size }
function minus(number) { sub(/-/, "−", number); return number }

{
    weak = "m2=" symmetric_m2 " lambda=" typical_lambda " "
    large = "m2=" symmetric_m2 " lambda=" large_lambda " "
    broken = "m2=" broken_m2 " lambda=" typical_lambda " "
    strong = "lambda=" strong_lambda " potential=legendre "
    note("lambda_r_vsm", weak "analysis=vsm", "lambda_r")
    note("lambda_r_free", weak "analysis=unanchored", "lambda_r")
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
    note("lambda_r_direct", "analysis=direct", "lambda_r")
    note("two_terms", "analysis=two-terms", "lambda_r")
    if (matches("analysis=two-terms")) printf "two_terms_chi2\t%.0f\ntwo_terms_dof\t%d\n", cell("chi2"), cell("dof")
    note("all_terms", large "analysis=joint potential=legendre", "lambda_r")
    note("vsm_all_terms", large "analysis=vsm", "lambda_r")
    note("paper_vsm", "lambda=" large_lambda, "vsm_paper")
    note("lpt_bare", large "scheme=bare", "lambda_r")
    note("lpt_renormalised", large "scheme=renormalised", "lambda_r")
    note("g_vsm", strong "analysis=vsm", "g")
    note("g_free", strong "analysis=unanchored", "g")
    note("Z_strong_direct", strong "analysis=average source=0", "Z")
    note("Z_strong_fit", strong "analysis=unanchored", "Z")
    note("g_small", strong "analysis=joint", "g")
    note("g_large", strong "analysis=large", "g")
    note("g_weakest", "lambda=" least_lambda " potential=legendre analysis=large", "g")
    note("g_bender", "method=bender lambda=" least_lambda, "g")
    note("g_pade", "method=pade lambda=" least_lambda, "g")
    if (matches("analysis=tolerance")) {
        note("xi" ++side, "", "xi")
        note("g" side, "", "g")
    }
    if (matches("m2=" broken_m2 " potential=legendre") && has("U4") && cell("analysis") ~ /^(vsm|joint)$/) {
        fitted[cell("analysis"), cell("lambda")] = cell("lambda_r")
        if (cell("analysis") == "vsm") vsm_error[cell("lambda")] = cell("lambda_r_err")
    }
    if (matches("size=" size " m2=" broken_m2) && has("constraint") && -cell("U1") / cell("U1_err") > steepest_fall)
        steepest_fall = -cell("U1") / cell("U1_err")
    # The barrier is the integral of the slope from 0 to the well, here by the trapezoid rule.
    if (matches("m2=" broken_m2) && has("constraint")) {
        if (!(cell("size") in barrier)) sizes[++size_count] = cell("size")
        else height -= (cell("constraint") - last_phibar) * (cell("U1") + last_slope) / 2
        if (cell("constraint") == 0) height = noise = 0
        else noise = hypot(noise, (cell("constraint") - last_phibar) * cell("U1_err"))
        if (height >= barrier[cell("size")]) { value[cell("size")] = barrier[cell("size")] = height; error[cell("size")] = noise }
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
    print "stats", stats; print "size", times(size); print "large_size", times(large_size); print "xi", xi
    print "symmetric_m2", symmetric_m2; print "broken_m2", minus(broken_m2); print "typical_lambda", typical_lambda
    print "large_lambda", large_lambda; print "strong_lambda", strong_lambda; print "least_lambda", least_lambda
    finding("potentials_differ", abs(above("lambda_r_constraint", "lambda_r_vsm")))
    # The short fit's own error counts its truncation, and its noise is below that of the long one.
    finding("short_fit_biased", (value["two_terms"] - value["all_terms"]) / hypot(error["vsm_all_terms"], error["all_terms"]))
    finding("paper_high", above("paper_vsm", "all_terms"))
    finding("bare_loops_fail", further("lpt_bare", "lpt_renormalised", "all_terms"))
    finding("extrapolant_poor", further("g_bender", "g_pade", "g_weakest"))
    finding("lattice_small", above("g_large", "g_small"))
    finding("not_convex", steepest_fall)
    finding("barrier_falls", above(sizes[1], sizes[size_count]))
    for (at in vsm_error) { pulls += (fitted["vsm", at] - fitted["joint", at]) / vsm_error[at]; fits++ }
    finding("vsm_high", pulls / sqrt(fits))
    print "cep1_lag", sprintf("%.0f", error["lambda_r_cep1"] / error["lambda_r_vsm"])
    for (i = 1; i <= size_count; i++) barriers = barriers (i > 1 ? ", " : "") sprintf("%.3f", barrier[sizes[i]]) " on " times(sizes[i])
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
