# For bin/calibrate*: each fit follows a line "## RUN DATA METHOD SEED NAME=VALUE ..." with the exact values.
# Each of those becomes a row with its outcome, its pull and its relative error.
function add_exact(name, value) {
    if (name !~ /_err$/) names[++count] = name
    exact[name] = value
}

function begin_fit(    i, word, words, pair) {
    words = split($0, word, " ")
    fit = word[2] OFS word[3] OFS word[4] OFS word[5]
    of_wells = word[4] == "wells"
    count = 0; nearest = -1
    split("", exact); split("", value); split("", error); split("", doubted)
    for (i = 6; i <= words; i++) { split(word[i], pair, "="); add_exact(pair[1], pair[2]) }
    if ("Z" in exact && "U2" in exact) add_exact("m_r", sqrt(exact["Z"] * exact["U2"]))
    if ("Z" in exact && "U4" in exact) add_exact("lambda_r", exact["Z"] ^ 2 * exact["U4"])
}

# A missed precision and a deeper well leave a row's errors sound, so they do not count.
function is_doubted(name,    words) {
    words = "+" $at["doubts"] "+"
    return words ~ /\+(results|cut)\+/ || words ~ /\+Z\+/ && name ~ /^(Z|m_r|lambda_r)$/ || words ~ /\+m_pole\+/ && name == "m_pole"
}

function take(name,    wanted) {
    wanted = of_wells || name == "barrier" ? "constraint" : "legendre"
    if ("potential" in at && $at["potential"] != wanted || !((name "_err") in at)) return
    delete value[name]
    if ($at[name "_err"] !~ /^[0-9]/ || $at[name "_err"] == 0) return
    value[name] = $at[name]; error[name] = $at[name "_err"]; doubted[name] = is_doubted(name)
}

function end_fit(    i, name, size) {
    for (i = 1; i <= count; i++) {
        name = names[i]
        size = exact[name] < 0 ? -exact[name] : exact[name]
        if (name in value)
            print fit, name, doubted[name] ? "warned" : "silent",
                (value[name] - exact[name]) / sqrt(error[name] ^ 2 + exact[name "_err"] ^ 2), size ? error[name] / size : "nan"
        else
            print fit, name, "refused", "nan", "nan"
    }
}

# Of several wells, the nearest stands for the exact one, unless it is another well altogether.
function is_nearest_well(    distance) {
    distance = ($at["phi0"] - exact["phi0"]) ^ 2 * $at["size"] * exact["U2"]
    if (distance > 1 || nearest >= 0 && distance > nearest) return 0
    nearest = distance
    return 1
}

BEGIN { FS = OFS = "\t"; OFMT = "%.6g"; CONVFMT = "%.12g"; print "run", "data", "method", "seed", "quantity", "outcome", "pull", "error" }
/^## / { end_fit(); begin_fit() }
/^#/ || NF == 0 { next }
$NF == "doubts" { split("", at); for (i = 1; i <= NF; i++) at[$i] = i; next }
!of_wells || is_nearest_well() { for (i = 1; i <= count; i++) take(names[i]) }
END { end_fit() }
