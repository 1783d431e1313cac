# From a scan that has missed, where to run and what to scan. The line through its ends is followed for at most four spans.
finite(cell("xi")) && cell("xi") > 0 {
    last = cell(mass); last_log = log(cell("xi") / (ratio * cell("size")))
    if (!rows++) { first = last; first_log = last_log }
}
END {
    if (rows < 2 || first_log == last_log) die("a scan has no xi to steer by; give it more statistics")
    slope = (last - first) / (last_log - first_log)
    move = -slope * (first_log + last_log) / 2
    if (abs(move) > 4 * abs(last - first)) move *= 4 * abs(last - first) / abs(move)
    print_scan((first + last) / 2 + move, slope)
}
