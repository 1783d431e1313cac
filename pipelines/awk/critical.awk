# From scans of xi in m2 on several lattices, by rising size, the critical m2; or, with `predict`, the
# scan to make on a lattice of that extent.

# Fits m2(N) = limit + c/N^power to the lattices from `first` on. Sets limit, limit_err and chi2.
function extrapolate(first, power,    i, x, w, s, sx, sxx, sy, sxy, syy, slope) {
    for (i = first; i <= count; i++) {
        x = (extent[first] / extent[i]) ^ power; w = 1 / error[i] ^ 2; y = crossing[i] - crossing[count]
        s += w; sx += w * x; sxx += w * x * x; sy += w * y; sxy += w * x * y; syy += w * y * y
    }
    slope = (s * sxy - sx * sy) / (s * sxx - sx * sx)
    limit = (sy - slope * sx) / s
    chi2 = syy - limit * sy - slope * sxy
    limit += crossing[count]
    limit_err = sqrt(sxx / (s * sxx - sx * sx))
}

# The logarithm of xi is nearly linear in m2.
{
    N = cell("size") + 0; excess = log(cell("xi") / N / ratio); m2 = cell("m2"); lambda = cell("lambda")
    if (N != last_N) sizes++
    else if (last_excess > 0 && excess <= 0) {
        slope = (m2 - last_m2) / (excess - last_excess)
        extent[++count] = N; crossing[count] = m2 - slope * excess; error[count] = abs(slope) * cell("xi_err") / cell("xi")
    }
    last_N = N; last_excess = excess; last_m2 = m2
}

# The shift falls as N^-(1/nu + 7/4), from the regular part of chi. The error adds how far the
# limit moves with the powers 2 and 3, and without the smallest lattice.
END {
    if (count < sizes) die("xi/N does not cross its critical value on every lattice")
    if (predict) {
        extrapolate(count - 1, 2.75)
        print_scan(limit + (crossing[count] - limit) * (extent[count] / predict) ^ 2.75, slope * extent[count] / predict)
        exit
    }
    for (first = 1; ; first++) {
        extrapolate(first, 2.75)
        dof = count - first - 1
        if (dof <= 2 || chi2 < dof + 2 * sqrt(2 * dof)) break
    }
    best = limit; best_chi2 = chi2; noise = limit_err * (chi2 > dof ? sqrt(chi2 / dof) : 1)
    for (power = 2; power <= 3; power++) {
        extrapolate(first, power)
        if (abs(limit - best) > shift) shift = abs(limit - best)
    }
    extrapolate(first + 1, 2.75)
    print "lambda", "m2", "m2_err", "smallest", "largest", "chi2", "dof"
    print lambda, best, sprintf("%.3g", hypot(noise, hypot(shift, limit - best))), extent[first], extent[count], sprintf("%.2f", best_chi2), dof
}
