# For bin/calibrate: each fit follows a line "## RUN DATA METHOD", and becomes a row of pulls.
function finish() { if (fit != "") print fit, outcome, pulls, barrier_pull, log_z_pull }
function pull(name, exact) {
    return exact != "nan" && name in at && $at[name "_err"] ~ /^[0-9]/ && $at[name "_err"] > 0 ? ($at[name] - exact) / $at[name "_err"] : "nan"
}

BEGIN { OFS = "\t"; print "run", "data", "method", "outcome", "U2_pull", "U4_pull", "U4_precision", "barrier_pull", "log_z_pull" }
/^## / { finish(); fit = $2 OFS $3 OFS $4; outcome = "refused"; pulls = "nan" OFS "nan" OFS "nan"; barrier_pull = log_z_pull = "nan"; warned = 0 }
# No pull here depends on Z. A run with no U4 to go by is not judged by the cut of its well.
/^# warning/ && !/Z is lost/ && !(U4 == "nan" && /is cut/) { warned = 1 }
$1 == "size" { split("", at); for (i = 1; i <= NF; i++) at[$i] = i }
/\tconstraint\t/ && $1 != "size" { barrier_pull = pull("barrier", barrier) }
log_z != "nan" && /^[0-9]/ { outcome = warned ? "warned" : "silent"; log_z_pull = pull("log_z", log_z) }
/\tlegendre\t/ && $at["U4_err"] ~ /^[0-9]/ {
    outcome = warned ? "warned" : "silent"
    pulls = pull("U2", U2) OFS pull("U4", U4) OFS (U4 == "nan" ? "nan" : $at["U4_err"] / (U4 < 0 ? -U4 : U4))
}
END { finish() }
