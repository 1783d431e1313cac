# From tune-mass's row, where to run and what to scan.
{ print_scan(cell("m2"), cell("xi") * cell("m2_err") / hypot(cell("xi") - ratio * cell("size"), cell("xi_err"))) }
