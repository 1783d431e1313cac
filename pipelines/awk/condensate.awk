# The condensate in units of the continuum's lambda, against lambda times the spacing; and the Bose gas's coefficient.
BEGIN { print "x", "condensate", "condensate_err", "c", "c_err" }
{
    value = cell("condensate") / cell("lambda"); error = cell("condensate_err") / cell("lambda")
    print cell("lambda"), value, error, -1103 * value, 1103 * error
}
