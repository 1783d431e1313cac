#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

HUMPS=(--size 3x4 --m2 -3 --lambda 24 --quiet)

@test "auto-ep reaches its precision, and the exact values, with each of its designs" {
    auto-ep "${HUMPS[@]}" --of U4 --precision 0.01 >sources.tsv
    agrees sources.tsv potential=legendre U4 1.697235 0 0.0175
    auto-ep --size 64 --m2 1 --lambda 24 --of U4 --precision 0.05 --average "average -q" >constraints.tsv
    agrees constraints.tsv potential=legendre U4 10.7665 0 0.6
    auto-ep --size 3x10 --m2 -2.2 --lambda 6 --of barrier --precision 0.01 >barrier.tsv
    agrees barrier.tsv 'potential=constraint phase=broken' barrier 8.6914 0 0.09
    auto-ep --size 24x24 --m2 -0.1 --lambda 0.1 --of U2 --precision 0.001 >well.tsv
    agrees well.tsv 'potential=legendre phase=broken' U2 0.145450 0.00005 0.00015
}

@test "a seed fixes the table, and the printed pipe gives it again" {
    auto-ep "${HUMPS[@]}" --precision 0.015 --seed 7 --pipe >a.tsv 2>messages
    taskset -c 0 auto-ep "${HUMPS[@]}" --precision 0.015 --seed 7 | cmp - a.tsv
    bash -c "$(grep '^{' messages)" | rows | cmp - <(rows a.tsv)
    [[ $(auto-ep "${HUMPS[@]}" --precision 0.015 --seed 8 | rows) != "$(rows a.tsv)" ]]
}

@test "kept rows are not made again, and a finer precision goes on from them" {
    auto-ep "${HUMPS[@]}" --precision 0.015 --keep kept >a.tsv
    cp kept/*journal.txt first.txt
    auto-ep "${HUMPS[@]}" --precision 0.015 --keep kept | cmp - a.tsv
    cmp kept/*journal.txt first.txt
    auto-ep "${HUMPS[@]}" --precision 0.006 --keep kept >b.tsv
    cmp -n "$(wc -c <first.txt)" kept/*journal.txt first.txt
    agree a.tsv potential=legendre b.tsv potential=legendre lambda_r 0.03
    holds "$(cell lambda_r_err potential=legendre <b.tsv) < 0.006 * $(cell lambda_r potential=legendre <b.tsv)"
    echo nonsense >>kept/*journal.txt
    refuses 1 damaged auto-ep "${HUMPS[@]}" --keep kept
}

@test "a folder of release 1.1 goes on, with the lists that it has" {
    cp -r "$FIXTURES/keep" kept
    gunzip kept/*.gz
    sed -i 's/\t0\t4\t0\t/\t0\t3\t0\t/; s/0:0.32:0.08/0:0.375:0.125/' kept/64_*runs.txt # a step that no pilot would choose
    cp -r kept before
    auto-ep --size 64 --m2 1 --lambda 24 --of U4 --precision 0.03 --keep kept --quiet --pipe >a.tsv 2>messages
    agrees a.tsv potential=legendre U4 10.7665 0 0.35
    grep -q ':0.125 ' messages
    auto-ep "${HUMPS[@]}" --of U4 --precision 0.3 --budget 0.01 --keep kept >b.tsv
    holds "abs($(cell U4 potential=legendre <b.tsv) - 1.710235) < 0.02"
    for file in before/*; do
        cmp -n "$(wc -c <"$file")" "$file" "kept/${file#*/}"
    done
}

@test "where the precision is out of reach, the best result comes with the reason" {
    run --separate-stderr auto-ep --size 3x4 --m2 -3 --lambda 24 --precision 1e-5 --budget 0.3
    [[ $status == 0 && $output == *legendre* && $stderr == *'should take about'*'the budget is spent'* ]]
    run --separate-stderr auto-ep --size 4x4 --m2 1 --lambda 0 --budget 1
    [[ $status == 0 && $output == *legendre* && $stderr == *'consistent with zero'* ]]
    run --separate-stderr auto-ep --size 3x10 --m2 -2.2 --lambda 6
    [[ $status == 0 && $output == *legendre* && $stderr == *'cannot shrink'* ]]
}

@test "a signal ends the runs, and leaves the result so far" {
    auto-ep --size 3x4 --m2 -3 --lambda 24 --precision 1e-5 --budget 6 -o a.tsv 2>messages &
    until grep -q 'so far' messages; do sleep 0.05; done
    kill -TERM $!
    wait $! || status=$?
    [[ $status == 143 ]]
    grep -q 'warning.*stopped by a signal' a.tsv
    agrees a.tsv potential=legendre U4 1.697235 0 0.1
}

@test "lists, other stages, the curve and its picture" {
    auto-ep --size 3x4,6 --m2 0.5 --lambda 1,2 --constrain-gen 'constrain-gen -q --no-fourier' --precision 0.2 --curve --plot both.svg >a.tsv
    [[ $(pick 'potential=legendre phibar=0' size <a.tsv | paste -sd ' ') == 'size 3x4 3x4 6 6' ]]
    grep -q -e --no-fourier a.tsv
    grep -q 'lambda 2, potential constraint' both.svg
    run --separate-stderr auto-ep "${HUMPS[@]}" --measure false
    [[ $status == 1 && $stderr == *'this failed'*false* ]]
}

@test "on a few sites Z is right" {
    auto-ep -q --size 2 --m2 1 --lambda 10 --of Z --precision 5e-4 --potential legendre >a.tsv
    agrees a.tsv '' Z "$(chain 2 1 10 Z)" 0 5e-4
    auto-ep -q --size 3 --m2 -2.9 --lambda 32.2 --precision 0.01 --budget 1 >b.tsv
    agrees b.tsv potential=legendre Z "$(chain 3 -2.9 32.2 Z)" 0 0.02
}

@test "the Legendre row of a very narrow well is not lost in rounding" {
    auto-ep -q --size 8x8 --m2 -1e3 --lambda 1e-3 --budget 2 >a.tsv
    agrees a.tsv potential=legendre lambda_r 1e-3 0 5e-5
    agrees a.tsv potential=constraint g_v '1e-3 / 2000' 1e-13 1e-9 # classical, at so weak a coupling
}

@test "the Legendre row is right where the constraint potential is hard to follow" {
    auto-ep -q --size 128 --m2 -0.5 --lambda 0.5 --precision 0.02 --seed 11 >a.tsv
    agrees a.tsv potential=legendre lambda_r 0.0016367 0 4e-5
    auto-ep -q --size 32 --m2 -1e4 --lambda 6e4 --precision 0.02 >b.tsv
    agrees b.tsv potential=legendre lambda_r 0.12258 0 0.003
}

@test "a Z that is lost in noise draws a warning, and errors that cover the truth" {
    constrain-gen -q --size 113 --m2 27.7 --lambda 1670 --phibar 0:0.06:0.015 --seed 1 | measure | average -q | fit-ep --method cep2 >a.tsv
    grep -q 'warning.*Z is lost in noise' a.tsv
    agrees a.tsv potential=legendre lambda_r "$(chain 113 27.7 1670 lambda_r)" 0 1e5
    agrees a.tsv potential=legendre U4 "$(chain 113 27.7 1670 U4)" 0 200
}

@test "r6 and r8 agree with the exact values" {
    auto-ep -q --size 6 --m2 1 --lambda 10 --of r8 --precision 0.1 --budget 5 --potential legendre >a.tsv
    agrees a.tsv '' r6 "$(chain 6 1 10 r6)" 0 0.03
    agrees a.tsv '' r8 "$(chain 6 1 10 r8)" 0 1
}

@test "Z stays sharp on a lattice of many correlation lengths" {
    auto-ep -q --size 113 --m2 27.7 --lambda 1670 --budget 0.5 --potential legendre >a.tsv
    agrees a.tsv '' Z "$(chain 113 27.7 1670 Z)" 0 0.03
    auto-ep -q --size 32x32 --m2 -1.5 --lambda 6 --of m_r --precision 0.03 --budget 1 --potential legendre --pipe >b.tsv 2>messages
    holds "$(cell Z_err <b.tsv) < 0.05"
    bash -c "$(grep '^{' messages)" | pick potential=legendre m_r | cmp - <(pick '' m_r <b.tsv)
}

@test "in a well without droplets, the mass is that of two loops" {
    auto-ep -q --size 48x48 --m2 -1 --lambda 0.5 --of m_r --precision 0.005 --budget 3 --potential legendre >a.tsv
    agrees a.tsv '' m_r "$(lpt2loop --size 48x48 --m2 -1 --lambda 0.5 | cell m_r)" 2e-4 0.0075
}

@test "auto-ep aims at the pole mass" {
    auto-ep -q --size 32 --m2 -1 --lambda 3 --of m_pole --precision 0.01 >a.tsv
    agrees a.tsv 'potential=legendre m_pole_kind=pole' m_pole 0.363566 0 0.0037
}

@test "on a large lattice the runs reach the potential's own scale" {
    auto-ep -q --size 32x32 --m2 1 --lambda 50 --of U6 --precision 0.45 --budget 10 --potential legendre >a.tsv
    agrees a.tsv '' U6 344.51 0 200
}

@test "a chain whose sites seldom turn over is run until they have" {
    cluster-gen --size 4 --m2 -297 --lambda 673 -n 10000 --seed 1 -q | measure | average 2>&1 | grep 'warning.*sites turned over'
    auto-ep -q --size 3 --m2 -48.6 --lambda 358 --precision 0.03 >a.tsv # whose rows are not wild
    agrees a.tsv potential=legendre Z "$(chain 3 -48.6 358 Z)" 0 0.01
    auto-ep -q --size 2 --m2 -11.4 --lambda 31.8 --precision 0.03 >b.tsv
    agrees b.tsv potential=legendre Z "$(chain 2 -11.4 31.8 Z)" 0 0.003
}

@test "tune-mass finds an xi that is longer than the chain" {
    tune-mass --size 16 --lambda 100 --xi 30 --tolerance 0.1 >a.tsv
    python "$ROOT/tests/studies/chains.py" 16 "$(cell m2 <a.tsv)" 100 >exact.tsv
    holds "abs(30 * sqrt($(cell Z <exact.tsv) * $(cell U2 <exact.tsv)) - 1) < 0.17"
}

@test "in a well near the critical point, Z and g_v come from a small budget" {
    auto-ep -q --size 32x32 --m2 -10.95 --lambda 85.71 --of Z --precision 0.1 --budget 2 >a.tsv
    agrees a.tsv potential=legendre Z 0.3135 0 0.04
    auto-ep -q --size 96x96 --m2 -1.888 --lambda 8.828 --of g_v --budget 3 --seed 2 >b.tsv
    holds "$(cell g_v_err potential=legendre <b.tsv) < 0.2 * $(cell g_v potential=legendre <b.tsv)"
}

@test "the central well of a tilted chain has its exact derivatives" {
    auto-ep -q --size 4 --m2 1.07 --lambda -2.94 --sextic 5.29 --source 0.119 --wells --precision 0.014 --seed 22 | rows | head -n 2 >a.tsv
    agrees a.tsv '' phi0 0.160796 0 0.004
    agrees a.tsv '' U2 0.714388 0 0.015
    agrees a.tsv '' U3 -0.476220 0 0.05
    agrees a.tsv '' U4 -2.86967 0 0.25
}

@test "two peaks with nothing between them still give the Legendre row" {
    auto-ep -q --size 3 --m2 -63.7 --lambda 208 --precision 0.03 --budget 2 >a.tsv
    python "$ROOT/tests/studies/chains.py" 3 -63.7 208 >exact.tsv
    agrees a.tsv potential=legendre U2 "$(cell U2 <exact.tsv)" 0 1e-3
}

@test "wells with a low ridge between them have their exact weights" {
    auto-ep -q --size 6 --m2 1.78 --lambda -23.5 --sextic 146 --source 0.00686 --wells --precision 0.03 --budget 2 >a.tsv
    agrees a.tsv 'phi0<0' weight 0.4751783 0 0.001
}
