# For bin/calibrate: each fit follows a line "## RUN DATA METHOD", and becomes a row of pulls.
function finish() { if (fit != "") print fit, outcome, pulls }

BEGIN { OFS = "\t"; print "run", "data", "method", "outcome", "U2_pull", "U4_pull", "U4_precision" }
/^## / { finish(); fit = $2 OFS $3 OFS $4; outcome = "refused"; pulls = "nan" OFS "nan" OFS "nan"; warned = 0 }
/^# warning/ { warned = 1 }
$1 == "size" { for (i = 1; i <= NF; i++) at[$i] = i }
/\tlegendre\t/ && $at["U4_err"] ~ /^[0-9]/ {
    outcome = warned ? "warned" : "silent"
    pulls = ($at["U2"] - U2) / $at["U2_err"] OFS ($at["U4"] - U4) / $at["U4_err"] OFS $at["U4_err"] / (U4 < 0 ? -U4 : U4)
}
END { finish() }
