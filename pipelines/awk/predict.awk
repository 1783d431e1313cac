# From the last two crossings, the scan to make at a larger `extent`. Their shift falls about as 1/N^2.
{ smaller = N; earlier = m2; N = cell("size") + 0; m2 = cell("m2"); slope = cell("slope") }
END { print_scan(m2 + (earlier - m2) * ((N / extent) ^ 2 - 1) / ((N / smaller) ^ 2 - 1), slope * N / extent) }
