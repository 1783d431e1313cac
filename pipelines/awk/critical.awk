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

# The same with the power free as well: corrections of several powers, from 2 to 3, and logarithms
# mix at these sizes. The error spans the limits whose chi2 is within 1 of the least.
function extrapolate_freely(first,    pass, power, reach) {
    least = -1
    spread = 0
    for (pass = 1; pass <= 2; pass++)
        for (power = 1.5; power < 3.5; power += 0.01) {
            extrapolate(first, power)
            if (least < 0 || chi2 < least) { least = chi2; best = limit; best_power = power }
            reach = pass == 2 && chi2 < least + 1 ? abs(limit - best) + limit_err * sqrt(least + 1 - chi2) : 0
            if (reach > spread) spread = reach
        }
}

# The error adds how far the limit moves without the smallest lattice.
END {
    if (count < sizes) die("xi/N does not cross its critical value on every lattice")
    if (predict) {
        extrapolate(count - 1, 2)
        print_scan(limit + (crossing[count] - limit) * (extent[count] / predict) ^ 2, slope * extent[count] / predict)
        exit
    }
    for (first = 1; ; first++) {
        extrapolate_freely(first + 1)
        other = best
        extrapolate_freely(first)
        dof = count - first - 2
        if (dof <= 2 || least < dof + 3 * sqrt(2 * dof)) break
    }
    noise = spread * (least > dof ? sqrt(least / dof) : 1)
    print "lambda", "m2", "m2_err", "smallest", "largest", "power", "chi2", "dof"
    print lambda, best, sprintf("%.3g", hypot(noise, other - best)), extent[first], extent[count], best_power, sprintf("%.2f", least), dof
}
