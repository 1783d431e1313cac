# Shared by the awk programs here. It skips comments and headers, which may change along the way;
# for each other line, cell("name") is a cell of the row.

BEGIN { FS = OFS = "\t"; OFMT = CONVFMT = "%.12g"; NAN = "nan" }
/^#/ || NF == 0 { next }
!/(^|\t)(-?[0-9.]|nan(\t|$))/ {
    split("", COLUMN)
    for (FIELD = 1; FIELD <= NF; FIELD++) COLUMN[$FIELD] = FIELD
    HEADER = $0
    next
}

function has(name) { return name in COLUMN }
function cell(name) { return name in COLUMN ? $COLUMN[name] : NAN }
function finite(x) { return x ~ /^-?[0-9.]/ }
function abs(x) { return x < 0 ? -x : x }
function hypot(a, b) { return sqrt(a * a + b * b) }

# Of values[key, 1] to values[key, n].
function median(values, key, n,    i, j, sorted) {
    for (i = 1; i <= n; i++) {
        for (j = i; j > 1 && sorted[j - 1] > values[key, i]; j--) sorted[j] = sorted[j - 1]
        sorted[j] = values[key, i]
    }
    return n ? sprintf("%.3g", (sorted[int((n + 1) / 2)] + sorted[int(n / 2) + 1]) / 2) : NAN
}

# For the calibration's cells. One with under ten silent fits says too little to be judged.
function is_judged() { return cell("seeds") - cell("warned") - cell("refused") >= 10 }
function is_outside_band() { return is_judged() && (abs(cell("mean")) > 0.5 || cell("width") > 1.25) }

function die(message) {
    print "pipelines: " message > "/dev/stderr"
    DIED = 1
    exit 1
}
END { if (DIED) exit 1 }

# Whether the row meets conditions such as "method=vsm lambda=0.1 source<0.01".
function matches(conditions,    count, list, i, part, value) {
    count = split(conditions, list, " ")
    for (i = 1; i <= count; i++) {
        split(list[i], part, /[=<]/)
        if (!has(part[1])) return 0
        value = cell(part[1])
        if (list[i] ~ /</ ? value + 0 >= part[2] + 0 : finite(value) && value !~ /x/ ? value + 0 != part[2] + 0 : value "" != part[2] "") return 0
    }
    return 1
}

# The difference of two estimates in standard errors.
function sigmas(a, a_err, b, b_err) {
    return finite(a) && finite(b) ? sprintf("%.1f", (a - b) / hypot(a_err, b_err)) : NAN
}

# 0.0908(2)
function bracket(value, error,    decimals) {
    if (!finite(value)) return "-"
    if (!finite(error) || error <= 0) return sprintf("%.6g", value)
    for (decimals = 0; error * 10 ^ decimals < 1.95; decimals++) continue
    return sprintf("%." decimals "f(%.0f)", value, error * 10 ^ decimals)
}

function html(text) {
    gsub(/&/, "\\&amp;", text)
    gsub(/</, "\\&lt;", text)
    gsub(/>/, "\\&gt;", text)
    return text
}

# A table of a mass and nine values about it, given its slope in ln xi.
function print_scan(centre, slope,    step) {
    step = sprintf("%.2g", 0.15 * abs(slope) / 4)
    centre = sprintf("%.8g", centre)
    print "mass", "scan"
    print centre, centre - 4 * step ":" centre + 4.001 * step ":" step
}
