#!/usr/bin/env bats
# A sixth power, and potentials with several wells. The exact values are from quadrature and transfer matrices.
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

THREE=(--m2 0.9 --lambda -4 --sextic 10)
CHAIN=(--size 32 --m2 1.3 --lambda -4 --sextic 10)

# wells_agree FILE BOUND THEORY...: each row of fit-ep --wells on two sites, against quadrature.
wells_agree() {
    python "$BATS_TEST_DIRNAME/two_sites.py" "${@:3}" >exact.tsv
    rows "$1" | awk -v OFS='\t' '{ print NR == 1 ? "well" : NR - 1, $0 }' >numbered.tsv
    [[ $(wc -l <numbered.tsv) == "$(wc -l <exact.tsv)" ]]
    for well in $(pick '' well <exact.tsv | tail -n +2); do
        for column in phi0 U2 weight barrier; do
            holds "abs($(cell $column "well=$well" <exact.tsv)) < 1e-6" >/dev/null ||
                agrees numbered.tsv "well=$well" $column "$(cell $column "well=$well" <exact.tsv)" 1e-4 "$2"
        done
    done
}

@test "every generator gives the exact chi and U4 of three wells" {
    for generator in hmc-gen cluster-gen 'hmc-gen --multicanonical' 'cluster-gen --multicanonical'; do
        $generator -q --size 3x4 "${THREE[@]}" -n 100000 --seed 1 | measure | average >a.tsv
        agrees a.tsv estimators=improved chi 41.41665 0 0.6
        agrees a.tsv '' U4 0.01119289 0 2e-4
    done
}

@test "all four fits give a chain's negative U4" {
    hmc-gen -q "${CHAIN[@]}" --source 0:0.21:0.03 -n 20000 --seed 1 | measure |
        fan-out 'vsm=average | fit-ep --method vsm' 'cep1=histogram | fit-ep --method cep1' 'joint=fit-ep --method joint' >a.tsv
    constrain-gen -q "${CHAIN[@]}" --phibar 0:1.68:0.12 -n 5000 --seed 1 | measure | average -q | fit-ep --method cep2 >>a.tsv
    for method in vsm cep1 cep2 joint; do
        agrees a.tsv "method=$method potential=legendre" U2 0.4749849 0 0.0085
        agrees a.tsv "method=$method potential=legendre" U4 -1.014363 0 0.42
    done
}

@test "at a fixed phibar the fourth derivative has the term that a sixth power brings" {
    for update in hmc pair geometric; do
        constrain-gen -q --size 2 --m2 0.5 --lambda 1 --sextic 30 --phibar 0.8 --update $update -n 100000 --seed 1 | measure | average >a.tsv
        agrees a.tsv '' U4 "$(python -c "
import numpy as np
V, gap = np.poly1d([30 / 720, 0, 1 / 24, 0, 0.25, 0, 0]), np.linspace(-3, 3, 601)
U = [-np.log(np.exp(-4 * gap**2 - V(x + gap) - V(x - gap)).sum()) / 2 for x in 0.8 + 0.01 * np.arange(-2, 3)]
print(np.diff(U, 4)[0] / 1e-8)")" 0.002 0.15
    done
}

@test "multigrid keeps the identities of a sixth power, and agrees with two loops" {
    local theory=(--size 72x72 --m2 0.08 --lambda -0.01 --sextic 0.02)
    hmc-gen "${theory[@]}" --source 0.1 -n 2000 --seed 1 2>messages | measure | average >a.tsv
    grep -q multigrid messages
    [[ $(cell estimators <a.tsv) == improved ]]
    lpt2loop "${theory[@]}" --curve --phibar "$(cell phibar <a.tsv)" >b.tsv
    holds "abs($(cell U1 <b.tsv) - 0.1) < 3e-5 && $(cell phibar_err <a.tsv) < 1e-4"
}

@test "in an outer well the second loop removes nearly all of the first one's error" {
    python -c "
import numpy as np
V = np.poly1d([4e-4 / 720, 0, -0.02 / 24, 0, 0.15, 0, 0])
phibar, gap = np.linspace(26, 34, 1601), np.linspace(-3, 3, 601)[:, None]
weight = np.exp(-4 * gap**2 - V(phibar + gap) - V(phibar - gap) + 2 * V(30))
mean = lambda x: (weight * x).sum() / weight.sum()
U2 = 1 / (2 * mean((phibar - mean(phibar)) ** 2))
print('phi0', 'U2', 'Z', sep='\t')
print(mean(phibar), U2, 4 / (1 / (2 * mean(gap**2)) - U2), sep='\t')" >exact.tsv
    for loops in 1 2; do
        lpt2loop --size 2 --m2 0.3 --lambda -0.02 --sextic 4e-4 --loops $loops >"$loops.tsv"
    done
    for column in phi0 U2 Z; do
        holds "abs($(cell $column <2.tsv) - $(cell $column <exact.tsv)) < 0.03 * abs($(cell $column <1.tsv) - $(cell $column <exact.tsv))"
    done
}

@test "the hopping series gives a long chain's U2 and U4" {
    for theory in '1.6 -4 10' '0.2 0 20'; do
        read -r m2 lambda sextic <<<"$theory"
        sc-expand --dimensions 1 --m2 "$m2" --lambda "$lambda" --sextic "$sextic" >a.tsv
        agrees a.tsv '' U2 "$(chain 128 "$m2" "$lambda" U2)" 1e-6 0.002
        agrees a.tsv '' U4 "$(chain 128 "$m2" "$lambda" U4)" 1e-5 0.05
    done
}

@test "tune-mass finds the mass of a chain with a negative lambda" {
    tune-mass --size 32 --lambda -4 --sextic 10 --xi "$(calculate '1 / sqrt(0.987442 * 0.4749849)')" --tolerance 0.01 >a.tsv
    agrees a.tsv sextic=10 m2 1.3 0 0.01
}

@test "reweight reaches a sixth power from a quartic run that has measured it" {
    hmc-gen -q --size 3x5 --m2 -0.4 --lambda 5 -n 100000 --seed 1 -o run.cfg
    measure --sixth-power run.cfg | reweight --m2 -0.5 --lambda 2 --sextic 40 >a.tsv
    agrees a.tsv sextic=40 chi 3.070723 0 0.03
    measure --sixth-power run.cfg | reweight --m2 -0.5 --lambda 2 --sextic 40 --rows | fit-ep --method joint >b.tsv
    agrees b.tsv potential=legendre U4 1.304045 0 0.03
    measure run.cfg >rows.tsv
    refuses 1 --sixth-power reweight --sextic 1 rows.tsv
}

@test "each of three wells has its exact place, curvature, weight and barrier, with a source or none" {
    cluster-gen -q --size 2 --m2 1.1 --lambda -2.4 --sextic 3 --multicanonical -n 200000 --seed 1 | measure >rows.tsv
    for source in 0 0.05; do
        fit-ep --method joint --wells --source $source rows.tsv >a.tsv
        wells_agree a.tsv 0.05 1.1 -2.4 3 $source
    done
}

@test "among three wells the ordinary row has the barrier out of the deepest" {
    for m2 in 1.1 1.2; do
        cluster-gen -q --size 2 --m2 $m2 --lambda -2.4 --sextic 3 --multicanonical -n 200000 --seed 1 | measure | fit-ep --method joint >a.tsv 2>/dev/null
        python "$BATS_TEST_DIRNAME/two_sites.py" $m2 -2.4 3 0 >exact.tsv
        agrees a.tsv potential=constraint barrier "$(pick '' barrier <exact.tsv | tail -n +2 | sort -g | tail -n 1)" 0 0.02
    done
}

@test "auto-ep runs on until its bias covers a strongly tilted potential, and says that it has one well" {
    auto-ep -q --size 12x12 --m2 -2.4 --lambda 10 --source 0.3 >a.tsv 2>messages
    grep -q 'no false vacuum' messages
    [[ $(cat messages) != *warning* ]]
}

@test "constraints and histograms find the same wells" {
    constrain-gen -q --size 3x4 "${THREE[@]}" --phibar 0:3.2:0.16 -n 4000 --seed 1 | measure | average -q 2>/dev/null |
        fit-ep --method cep2 --source -0.02 | pick 'phi0<-1' >a.tsv
    cluster-gen -q --size 3x4 "${THREE[@]}" --multicanonical -n 100000 --seed 1 | measure | histogram --bins 200 |
        fit-ep --method cep1 --source -0.02 | pick 'phi0<-1' >b.tsv
    for column in phi0 U weight barrier; do
        agree a.tsv '' b.tsv '' $column 0.05
    done
}

@test "auto-ep gives the false vacuum of a quartic its row, and marks the wells" {
    auto-ep -q --size 2 --m2 -2 --lambda 2 --wells --source 0.3 --precision 0.01 --plot wells.svg --pipe >a.tsv 2>messages
    wells_agree a.tsv 0.08 -2 2 0 0.3
    grep -q '>wells<' wells.svg
    bash -c "$(grep '^{' messages)" | rows | cmp - <(rows a.tsv)
}

@test "a run that stays in one of three wells is named by every tool that reports on it" {
    local theory=(--size 24x24 --m2 0.92 --lambda -4 --sextic 10) command
    for start in 0 2.1; do
        hmc-gen -q "${theory[@]}" --start $start -n 2000 --seed 1 | measure >rows.tsv
        for command in average histogram 'reweight --m2 0.919' 'fit-ep --method joint' 'fit-ep --method joint --wells'; do
            $command <rows.tsv 2>/dev/null | grep 'warning.*never reach the well.*--multicanonical'
        done
    done
    constrain-gen -q "${theory[@]}" --phibar 0:0.3:0.06 -n 1000 --seed 1 | measure | average -q | fit-ep --method cep2 2>/dev/null | grep 'never reach the well'
    lpt2loop "${theory[@]}" 2>/dev/null | grep 'could be the true vacuum'
    sc-expand --m2 0.95 --lambda -4 --sextic 10 2>/dev/null | grep 'could be the true vacuum'
    hmc-gen -q --size 24x24 --m2 -2 --lambda 6 --source 0.01 --start -1 -n 2000 --seed 1 | measure | average 2>/dev/null | grep 'false vacuum'
    hmc-gen -q --size 24x24 --m2 1.2,0.6 --lambda -4 --sextic 10 -n 4000 --seed 1 | measure | average >far.tsv
    [[ $(cat far.tsv) != *'never reach'* ]]
}

@test "auto-ep and free-energy weigh the wells by themselves" {
    auto-ep -q --size 12 "${THREE[@]}" --precision 0.02 >a.tsv
    agrees a.tsv potential=legendre lambda_r 0.03025634 0 7e-4
    # At the transition the three wells have equal weights, and a plain run would stay in one.
    auto-ep -q --size 10x10 --m2 0.91898 --lambda -4 --sextic 10 --of U2 --potential legendre >b.tsv
    agrees b.tsv phase=symmetric U2 '1 / (100 * 2.125586 ^ 2 * 2 / 3 + 2)' 1e-5 2e-4
    free-energy --size 10x10 --m2 0.91898 --lambda -4 --sextic 10 --error 0.15 >c.tsv
    agrees c.tsv '' log_z '100 * 0.2151275 + log(3)' 0.004 0.17
}

@test "find-coexistence gives the infinite lattice's transition, from a run beside it" {
    cluster-gen -q --size 12x12 --m2 0.95 --lambda -4 --sextic 10 --multicanonical -n 100000 --every 2 --seed 1 | measure | find-coexistence >a.tsv
    agrees a.tsv '' m2 0.918980 0 5e-4
    agrees a.tsv '' phi0 2.125586 3e-4 0.002
    agrees a.tsv '' phi2_jump '4.765704 - 0.354327' 0.002 0.008
    cluster-gen -q --size 8x8 --m2 -1.3 --lambda 6 --multicanonical -n 20000 --seed 1 | measure | find-coexistence 2>/dev/null >b.tsv
    grep -q 'warning.*not of first order' b.tsv
    [[ $(rows b.tsv | cut -f 2 | tail -n 1) == nan ]]
}

@test "cfg-judge passes samples of three wells, and fails those of one" {
    cluster-gen -q --size 6x6 "${THREE[@]}" --multicanonical --every 20 -n 4000 --seed 1 | cfg-judge -n 100000 >a.tsv
    hmc-gen -q --size 6x6 "${THREE[@]}" --start 0 --thermalize 5 --chains 1000 -n 1000 --seed 1 -o one.cfg
    run -3 cfg-judge one.cfg
}

@test "beside the transition the rows are of the true vacuum, or say that they are not" {
    cluster-gen -q --size 4x4x4 --m2 1.06 --lambda -3 --sextic 5 --multicanonical -n 100000 --seed 1 | measure >rows.tsv
    reweight --rows --m2 1.04 rows.tsv | fit-ep --method joint >a.tsv
    hmc-gen -q --size 4x4x4 --m2 1.04 --lambda -3 --sextic 5 --start 2.9 -n 100000 --seed 1 | measure | average >b.tsv 2>/dev/null
    agree a.tsv 'phase=broken potential=legendre' b.tsv well=1 U2 0.1
    reweight --rows --m2 1.07 rows.tsv | fit-ep --method joint 2>/dev/null | grep 'warning.*not the deepest'
}

# On these rows Newton's steps grow without end. The exact U2 is by transfer matrices.
@test "a fit that diverges gives way to the cumulants" {
    for run in 12000:300001 13600:300002 9800:300003; do
        cluster-gen -q --chains 8 --size 12 --m2 0.9 --lambda -4 --sextic 10 -n "${run%:*}" --seed "${run#*:}"
    done | measure --clusters | fit-ep --method joint >a.tsv
    agrees a.tsv potential=legendre U2 0.05409098 0 0.001
}
