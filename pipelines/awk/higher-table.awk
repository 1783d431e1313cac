# Each row of the series beside the fit that follows it.
BEGIN {
    count = split("U2 xi g", names, " ")
    header = "size" OFS "m2" OFS "lambda"
    for (i = 1; i <= count; i++) header = header OFS names[i] OFS names[i] "_err" OFS names[i] "_series" OFS names[i] "_series_err"
    print header
}
matches("method=pade") { for (i = 1; i <= count; i++) series[names[i]] = cell(names[i]) OFS cell(names[i] "_err") }
matches("potential=legendre") {
    print cell("size"), cell("m2"), cell("lambda"), cell("U2"), cell("U2_err"), series["U2"],
        1 / cell("m_r"), cell("m_r_err") / cell("m_r") ^ 2, series["xi"], cell("g"), cell("g_err"), series["g"]
}
