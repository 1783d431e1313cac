# Adds a column to measure's rows: the kurtosis of the field over one configuration.
BEGIN { FS = OFS = "\t"; OFMT = "%.15g" }
/^#/ { print; next }
$1 == "size" {
    for (i = 1; i <= NF; i++) column[$i] = i
    print $0, "kurtosis"
    next
}
{ print $0, $column["phi4"] / $column["phi2"] ^ 2 }
