# Tables 2 and 3: one `quantity` against lambda from VSM and CEP II, beside the paper's values.
# Reads the fits, then the paper's table. The paper's CEP II measures the constraint potential.

function ours(key) { return key in value ? value[key] OFS error[key] : NAN OFS NAN }

function compared(key, column) {
    if (!(key in value)) die("there is no " column " fit at lambda = " cell("lambda"))
    return ours(key) OFS cell(column) OFS cell(column "_err") OFS sigmas(value[key], error[key], cell(column), cell(column "_err"))
}

BEGIN {
    print "lambda", "vsm", "vsm_err", "vsm_paper", "vsm_paper_err", "vsm_sigma",
        "cep2", "cep2_err", "cep2_paper", "cep2_paper_err", "cep2_sigma", "cep2_legendre", "cep2_legendre_err"
}
has("method") {
    key = cell("lambda") + 0 SUBSEP cell("analysis") SUBSEP cell("potential")
    value[key] = cell(quantity)
    error[key] = cell(quantity "_err")
}
has("vsm_err") {
    at = cell("lambda") + 0 SUBSEP
    print cell("lambda") + 0, compared(at "vsm" SUBSEP "legendre", "vsm"), compared(at "cep2" SUBSEP "constraint", "cep2"),
        ours(at "cep2" SUBSEP "legendre")
}
