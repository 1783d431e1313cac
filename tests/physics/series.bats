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
