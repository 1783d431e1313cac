#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

@test "lpt2loop matches the reference to its digits" {
    while read -r _ m2 lambda potential phi0 U2 U3 U4 Z; do
        lpt2loop --m2 "$m2" --lambda "$lambda" --potential "$potential" >a.tsv
        holds "abs($(cell phi0 <a.tsv) - $phi0) < 1e-8"
        holds "abs($(cell U2 <a.tsv) - $U2) < 1e-9 && abs($(cell U3 <a.tsv) - $U3) < 1e-9 && abs($(cell U4 <a.tsv) - $U4) < 1e-9"
        [[ $Z == nan ]] || holds "abs($(cell Z <a.tsv) - $Z) < 2e-6"
    done < <(rows "$REFERENCE/two-loop.tsv" | tail -n +2)
}

@test "each loop brings lpt2loop one power of lambda closer to Monte Carlo" {
    miss() {
        echo "($(lpt2loop --m2 0.1 --lambda "$2" --loops "$1" | cell U4) - $(cell U4 "m2=0.1 lambda=$2 potential=legendre" <"$REFERENCE/weak-coupling.tsv"))"
    }
    for loops in 0 1 2; do
        holds "abs(log($(miss $loops 0.1) / $(miss $loops 0.055)) / log(0.1 / 0.055) - ($loops + 2)) < 0.15 * ($loops + 2)"
    done
}

@test "the renormalised scheme holds up where the bare one fails" {
    holds "abs($(lpt2loop --m2 0.1 --lambda 0.35 --scheme renormalised | cell U4) - 0.291) < 0.0005"
    refuses 1 'symmetric phase' lpt2loop --m2 -0.1 --lambda 0.1 --scheme renormalised
}

@test "lpt2loop agrees with Monte Carlo in 1, 3 and 4 dimensions, in both phases" {
    for size in 300 6x5x7 4x3x4x5; do
        for m2 in 0.5 -0.5; do
            lpt2loop --size "$size" --m2 "$m2" --lambda 0.02 --potential constraint >loops.tsv
            constrain-gen --size "$size" --m2 "$m2" --lambda 0.02 --phibar "$(cell phi0 <loops.tsv)" -n 20000 --seed 1 | measure | average >a.tsv
            agrees a.tsv '' U1 0 1e-5 2e-4
            agrees a.tsv '' U2 "$(cell U2 <loops.tsv)" 1e-5 4e-4
        done
    done
}

@test "lpt2loop's curve has the minimum of its row, and is nan where complex" {
    lpt2loop --m2 -0.1 --lambda 0.02 --curve --phibar 0,5.36570173,5.36770173 >a.tsv 2>note
    grep -q complex note
    [[ $(pick phibar=0 '' <a.tsv | tail -n 1) == *$'\t0\tnan\tnan\t'* ]]
    holds "abs(($(cell U1 phibar=5.36770173 <a.tsv) - $(cell U1 phibar=5.36570173 <a.tsv)) / 0.002 - 0.189441) < 2e-5"
}

@test "sc-expand derives the reference coefficients" {
    sc-expand --coefficients --lambda inf,24 --m2 -3.6 --order 8 | rows | paste - <(rows "$REFERENCE/hopping-series.tsv") |
        awk 'NR > 1 { for (i = 4; i <= 6; i++) if (($i - $(i + 6)) ^ 2 > 1e-20 * $i ^ 2) exit 1 } END { if (NR != 19) exit 1 }'
}

@test "narrow peaks give the Ising series" {
    # Peaks at +-1 need m2 = -lambda/6 - 4.
    peaks=$(sc-expand --coefficients --lambda 6e12 --m2 -1000000000004 --order 8 | cell chi4 order=8)
    holds "abs($peaks / -2074845.63809 - 1) < 1e-9"
}

@test "the paper's extrapolant has its known values" {
    holds "abs($(sc-expand --method bender --lambda inf --xi inf | cell g) - 14.7904) < 1e-4"
    holds "abs($(sc-expand --method bender --lambda 10 --xi 3.6 | cell g) - 14.127) < 1e-3"
}

@test "Pade approximants agree with Monte Carlo, and cover the Ising limit" {
    while read -r _ m2 lambda _ _ xi _ g _; do
        sc-expand --m2 "$m2" --lambda "$lambda" >a.tsv
        holds "abs($(cell g <a.tsv) / $g - 1) < 0.04 && abs($(cell xi <a.tsv) / $xi - 1) < 0.04"
        sc-expand --xi "$xi" --lambda "$lambda" >a.tsv
        holds "abs($(cell g <a.tsv) / $g - 1) < 0.04 && abs($(cell m2 <a.tsv) / $m2 - 1) < 0.02"
    done < <(grep '^32x32' "$REFERENCE/strong-coupling.tsv")
    sc-expand --lambda inf --xi inf --order 12 >a.tsv
    holds "abs($(cell g <a.tsv) - 14.697) < $(cell g_err <a.tsv) && $(cell g_err <a.tsv) < 0.3"
}

@test "sc-expand refuses what it cannot do" {
    refuses 1 'critical line' sc-expand --m2 -3 --lambda 10
    refuses 2 'at most 14' sc-expand --xi 3 --lambda 10 --order 15
    refuses 2 'two dimensions' sc-expand --xi 3 --lambda 10 --size 8x8x8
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
    refuses 1 'too few' extrapolate --column x <(head -n 4 sizes.tsv)
}
