# The numbers behind Figs. 5 and 6: g by each method, and m_r from CEP II.

function entry(key) { return key in estimate ? estimate[key] : NAN OFS NAN }

has("g") && matches("potential=legendre") && (has("method") || cell("source") == 0) {
    lambda = cell("lambda")
    if (!(lambda in m2)) order[++count] = lambda
    m2[lambda] = cell("m2")
    estimate[lambda, cell("analysis")] = cell("g") OFS cell("g_err")
    estimate[lambda, cell("analysis"), "m_r"] = cell("m_r") OFS cell("m_r_err")
}
END {
    print "lambda", "m2", "direct", "direct_err", "vsm", "vsm_err", "cep1", "cep1_err", "joint", "joint_err",
        "joint_32x32", "joint_32x32_err", "m_r_joint", "m_r_joint_err", "m_r_cep2", "m_r_cep2_err", "joint_40x40", "joint_40x40_err"
    for (i = 1; i <= count; i++) {
        at = order[i] SUBSEP
        print order[i], m2[order[i]], entry(at "average"), entry(at "vsm"), entry(at "cep1"), entry(at "joint"),
            entry(at "middle"), entry(at "joint" SUBSEP "m_r"), entry(at "cep2" SUBSEP "m_r"), entry(at "large")
    }
}
