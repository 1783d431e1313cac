# For bin/calibrate: each fit follows a line "## RUN DATA METHOD U2 U4 BARRIER LOG_Z Z" with the exact values, and
# becomes a row of pulls. Where Z is not known, the mean of the run's long fits stands in for it.
function take(name) {
    if (name in at && $at[name "_err"] ~ /^[0-9]/ && $at[name "_err"] > 0) { value[n, name] = $at[name]; error[n, name] = $at[name "_err"] }
}
function pull(i, name, truth) { return truth != "nan" && (i, name) in value ? (value[i, name] - truth) / error[i, name] : "nan" }

BEGIN { OFS = "\t"; split("U2 U4 barrier log_z Z", known, " ") }
/^## / {
    fit[++n] = $2 OFS $3 OFS $4; is_long[n] = $3 == "long"; outcome[n] = "refused"; warned = lost = 0
    for (k in known) exact[n, known[k]] = $(4 + k)
    is_random = $2 == "random-chains"
}
# A lost Z spoils only its own pulls. A run with no U4 to go by is not judged by the cut of its well.
/^# warning.*Z is lost/ && !is_random { lost = 1; next }
# Which well is the deepest does not bear on the Legendre row, and to select by it would bias the pulls.
/^# warning.*not the deepest/ && !is_random { next }
/^# warning.*m_pole is only/ { next }
/^# warning/ && !(exact[n, "U4"] == "nan" && /is cut/) && !(is_random && /budget is spent/) { warned = 1 }
$1 == "size" { split("", at); for (i = 1; i <= NF; i++) at[$i] = i }
/\tconstraint\t/ && $1 != "size" { take("barrier") }
exact[n, "log_z"] != "nan" && /^[0-9]/ { outcome[n] = warned ? "warned" : "silent"; take("log_z") }
/\tlegendre\t/ && $at["U4_err"] ~ /^[0-9]/ {
    outcome[n] = warned ? "warned" : "silent"
    take("U2"); take("U4")
    if (!lost) { take("Z"); take("lambda_r") }
    if (is_long[n] && !warned && (n, "Z") in value) { weight = error[n, "Z"] ^ -2; weights += weight; sum += weight * value[n, "Z"] }
}
END {
    print "run", "data", "method", "outcome", "U2_pull", "U4_pull", "U4_precision", "barrier_pull", "log_z_pull", "Z_pull", "lambda_r_pull"
    for (i = 1; i <= n; i++) {
        U4 = exact[i, "U4"]
        Z = exact[i, "Z"] != "nan" ? exact[i, "Z"] : weights ? sum / weights : "nan"
        print fit[i], outcome[i], pull(i, "U2", exact[i, "U2"]), pull(i, "U4", U4),
            (U4 != "nan" && (i, "U4") in value ? error[i, "U4"] / (U4 < 0 ? -U4 : U4) : "nan"),
            pull(i, "barrier", exact[i, "barrier"]), pull(i, "log_z", exact[i, "log_z"]), pull(i, "Z", Z),
            pull(i, "lambda_r", Z == "nan" || U4 == "nan" ? "nan" : Z * Z * U4)
    }
}
