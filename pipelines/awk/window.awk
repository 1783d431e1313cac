# From tune-mass's row, where to run and what to scan.
{ print_scan(cell(mass), cell("xi") * cell(mass "_err") / hypot(cell("xi") - ratio * cell("size"), cell("xi_err"))) }
