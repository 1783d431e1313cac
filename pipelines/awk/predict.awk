# From the last two crossings, the scan to make at a larger `extent`. The window narrows as N^(-1/nu),
# and the shift falls about one power of N faster.
{ smaller = N; earlier = x; N = cell("size") + 0; x = cell(mass); slope = cell("slope") }
END {
    power = 1 + 1 / nu
    print_scan(x + (earlier - x) * ((N / extent) ^ power - 1) / ((N / smaller) ^ power - 1), slope * (N / extent) ^ (1 / nu))
}
