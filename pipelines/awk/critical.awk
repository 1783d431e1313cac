# One row from the extrapolations of the Binder cumulant and then of the mass, in their convention.
has("binder") { binder = cell("binder"); binder_err = cell("binder_err"); next }
{
    header = "lambda" OFS HEADER OFS "binder" OFS "binder_err" OFS "binder_universal"
    row = lambda OFS $0 OFS binder OFS binder_err OFS universal
    if (convention == "kappa") {
        header = header OFS "m2" OFS "m2_err"
        row = row OFS (1 - 2 * lambda) / cell("kappa") - 2 * dimensions OFS abs(1 - 2 * lambda) * cell("kappa_err") / cell("kappa") ^ 2
    }
    if (components > 1) {
        header = header OFS "components"
        row = row OFS components
    }
    print header (convention == "standard" ? "" : OFS "convention")
    print row (convention == "standard" ? "" : OFS convention)
    if (abs(binder - universal) > 4 * binder_err)
        print "pipelines: warning: the Binder cumulant is not the universal one, so the lattices are too small for this coupling" > "/dev/stderr"
}
