#!/usr/bin/env bats
# shellcheck disable=SC2154 # run sets stderr
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

sequences() {
    python "$ROOT/tests/studies/sequences.py" "$@"
}

@test "extrapolate finds the limit of a power law, and drops the sizes that are off it" {
    python -c "
import numpy as np
r = np.random.default_rng(1)
print('size x x_err')
for n in 128, 4, 6, 8, 12, 16, 24, 32, 64:
    print(f'{n}x{n}', 3 + 5 / n ** 1.7 + (n < 8) * 0.01 + 1e-4 * r.normal(), 1e-4)" >sizes.tsv
    extrapolate --column x sizes.tsv >a.tsv
    agrees a.tsv 'smallest=8 largest=128' x 3 0 2e-4
    holds "abs($(cell power <a.tsv) - 1.7) < 0.03"
}

@test "an exponential approach is covered by the error, or named in a warning" {
    sequences plane 0.001 1 >plane.tsv
    extrapolate --column x plane.tsv >a.tsv
    agrees a.tsv '' x 0 0 0.02
    extrapolate --column x --form exponential plane.tsv >b.tsv
    agrees b.tsv '' x 0 0 0.004
    run -0 --separate-stderr extrapolate --column x --power 2 plane.tsv
    [[ $stderr == *'warning'*'fits'*'as well'* ]]
}

@test "a form needs only as many points as it has parameters, and warns when none is left" {
    printf 'size x x_err\n2 3.25 0.1\n4 3.0625 0.1\n' >two.tsv
    run -0 --separate-stderr extrapolate --column x --power 2 two.tsv -o a.tsv
    [[ $stderr == *'none is left to test it'* ]]
    holds "abs($(cell x dof=0 <a.tsv) - 3) < 1e-12 && abs($(cell x_err <a.tsv) - 0.1 * sqrt(17) / 3) < 1e-6"
    refuses 1 'too few' extrapolate --column x two.tsv
    refuses 2 'no power' extrapolate --column x --power 0 two.tsv
}

@test "added terms, against a spacing along which the couplings change" {
    awk 'BEGIN { print "spacing m2 lambda x x_err"
        for (a = 0.5; a > 0.08; a *= 0.75) printf "%g %g %g %.12f 1e-7\n", a, a * a * log(a), a * a, 1 + a * a * (2 + log(a)) + 3 * a ^ 4 }' >line.tsv
    extrapolate --column x --against spacing --power 2 --add log,4 line.tsv >a.tsv
    agrees a.tsv dof=3 x 1 0 1e-6
    extrapolate --column x --against 1/spacing --power 2 --add log,4 line.tsv >b.tsv
    agrees b.tsv dof=3 x 1 0 1e-6
    run -0 --separate-stderr extrapolate --column x --against spacing --power 2 line.tsv
    [[ $stderr == *warning* ]]
    refuses 1 --towards extrapolate --column x --against '5*spacing' line.tsv
}

@test "each theory and each potential is fitted apart, in several columns, and drawn" {
    awk 'BEGIN { print "size m2 lambda potential x x_err y y_err"
        for (n = 4; n < 40; n *= 2) for (m2 = 1; m2 <= 2; m2++) for (p = 0; p < 2; p++)
            print n "x" n, m2, 6, p ? "legendre" : "constraint", m2 + p / 4 + 16 / n ^ 2, 1e-3, p ? "nan" : 0, p ? "nan" : 0 }' >rows.tsv
    extrapolate --column x,y --power 2 --plot fits.svg rows.tsv >a.tsv
    agrees a.tsv 'm2=2 potential=legendre x_dof=2' x 2.25 0 1e-3
    agrees a.tsv 'm2=1 potential=constraint y=0' x 1 0 1e-3
    grep -q 'm2=2 lambda=6 potential=legendre' fits.svg
    refuses 1 'fitted apart' extrapolate --column x <(printf 'size m2 lambda x x_err\n4x4 1 1 4 1\n8x8 1 6 3 1\n16x16 -1 24 2 1\n32x32 1 100 1 1\n')
    refuses 1 --by extrapolate --column x <(cut -d ' ' -f 1-3,5,6 rows.tsv | grep -v ' 2 6 ')
}

# The scans are exact: xi/N = 0.9 exp(-(m2 - crossing) N), with the crossing at -1 - 3/N^2.
@test "find-crossing interpolates each scan, and predicts a larger lattice" {
    awk -v OFS='\t' -v OFMT=%.12g 'BEGIN {
        print "size", "m2", "xi", "xi_err", "binder", "binder_err"
        for (N = 8; N <= 16; N *= 2) for (m2 = -1.1; m2 < -0.9; m2 += 0.03) {
            x = (m2 + 1 + 3 / N ^ 2) * N; xi = 0.9 * N * exp(-x)
            print N "x" N, m2, xi, xi / 100, 0.6 - x / 10, 0.001
        } }' >scans.tsv
    find-crossing --ratio 0.9 scans.tsv >a.tsv
    holds "abs($(cell m2 size=8x8 <a.tsv) + 1 + 3 / 64) < 1e-8 && abs($(cell m2_err size=16x16 <a.tsv) - 0.01 / 16) < 1e-8"
    holds "abs($(cell binder size=16x16 <a.tsv) - 0.6) < 1e-8"
    find-crossing --ratio 0.9 --predict 64 --nu 1 scans.tsv >b.tsv
    holds "abs($(cell m2 <b.tsv) + 1 + 3 / 4096) < 1e-8 && abs($(cell slope <b.tsv) + 1 / 64) < 1e-8"
    run -1 --separate-stderr find-crossing --ratio 2 scans.tsv
    [[ $stderr == *'8x8: xi/N does not cross'* && $(cell size <<<"$output") == 16x16 ]]
    refuses 1 'more than once' find-crossing --ratio 0.9 <(pick size=8x8 <scans.tsv && pick size=8x8 <scans.tsv)
    refuses 2 '--nu' find-crossing --ratio 0.9 --predict 64 scans.tsv
}

@test "interface-tension takes off the logarithm, and divides by the area of two interfaces" {
    printf '%s\n' 'size potential barrier barrier_err' '10x10 constraint 8 0.2' '10x10 legendre nan nan' \
        '10x10x10 constraint 78.8487075 2' | interface-tension >a.tsv
    holds "abs($(cell tension size=10x10 <a.tsv) - 0.4) < 1e-9 && abs($(cell tension size=10x10x10 <a.tsv) - 0.4) < 1e-8"
    holds "$(cell tension_err size=10x10x10 <a.tsv) == 0.01"
    refuses 1 'no barrier' interface-tension <<<$'size barrier barrier_err\n8x8 0 0'
    refuses 1 'equal extents' interface-tension <<<$'size barrier barrier_err\n8x9 3 1'
}

@test "lattices that were fitted by different methods make one sequence" {
    printf 'size method x x_err\n4 joint 1.0625 1e-3\n8 cep2 1.015625 1e-3\n16 cep2 1.00390625 1e-3\n32 cep2 1.0009765625 1e-3\n' >a.tsv
    extrapolate --column x --power 2 --known-form a.tsv >b.tsv
    agrees b.tsv 'method=mixed smallest=4' x 1 0 0.002
    printf '8 joint 1.015625 1e-3\n' >>a.tsv
    [[ $(extrapolate --column x --power 2 --known-form a.tsv 2>/dev/null | pick '' method | paste -sd ' ') == 'method cep2 joint' ]]
}

@test "the constraint potential nears its limit as 1/V, along the axes that grow" {
    awk 'BEGIN { print "size m2 lambda potential U2 U2_err"
        for (n = 8; n <= 24; n += 4) {
            print n "x" n, 1, 6, "constraint", 2 - 5 / n ^ 2 + 200 / n ^ 4, 3e-4
            print 4 "x" n, 2, 6, "constraint", 3 - 1 / n + 2 / n ^ 2, 3e-4 } }' >rows.tsv
    extrapolate --column U2 rows.tsv >a.tsv
    agrees a.tsv 'm2=1 power=2' U2 2 0 1e-3
    agrees a.tsv 'm2=2 power=1' U2 3 0 3e-3
}
