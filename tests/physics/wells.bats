#!/usr/bin/env bats
# shellcheck disable=SC2154 # run sets stderr
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# exact_small SIZE COLUMN
exact_small() {
    grep -E "^(size|$1)[[:space:]]" "$REFERENCE/exact-small.tsv" | cell "$2"
}

@test "in a chain that tunnels every row counts, and one that does not is told of cluster-gen" {
    cluster-gen --size 512 --m2 -1 --lambda 0.6 -n 10000 --seed 1 | measure --correlator | average >a.tsv
    agrees a.tsv 'well=0 tunnelled=0' chi "$(exact_small 512 chi)" 0.01 15
    agrees a.tsv '' m_pole "$(exact_small 512 gap)" 0 2e-4
    hmc-gen --size 512 --m2 -1 --lambda 0.6 -n 2000 --seed 1 | measure >rows.tsv
    run --separate-stderr average rows.tsv
    [[ $(grep warning <<<"$stderr") == *'never tunnel'*cluster-gen* && $(grep -c warning <<<"$stderr") == 1 ]]
    [[ $(average --phase broken rows.tsv 2>&1) != *cluster-gen* ]]
}

@test "m_pole leaves the excited states behind" {
    cluster-gen --size 32 --m2 -1 --lambda 3 -n 250000 --seed 1 | measure --correlator | average >a.tsv
    agrees a.tsv '' m_pole "$(exact_small 32 gap)" 0 0.0025
    cluster-gen --size 64 --m2 1 --lambda 24 -n 50000 --seed 1 | measure --correlator | average >a.tsv
    agrees a.tsv '' m_pole "$(exact_small 64 gap)" 0 0.03
}

@test "chi_all means the same in one well as in both, and agrees with the exact value" {
    cluster-gen --size 3x10 --m2 -2.2 --lambda 6 -n 40000 --seed 1 | measure >rows.tsv
    average rows.tsv >well.tsv
    average --phase symmetric rows.tsv >whole.tsv
    agrees well.tsv well=1 chi_all "$(exact_small 3x10 chi)" 0 0.05
    holds "$(cell chi <well.tsv) < 1"
    agree well.tsv '' whole.tsv '' chi_abs 0.01
    holds "abs($(cell chi_abs <well.tsv) / $(cell chi <well.tsv) - 1) < 0.02"
    holds "$(cell xi_all <well.tsv) == $(cell xi <whole.tsv)"
}

@test "a scan across the transition keeps to one well only far from it, and says so once" {
    cluster-gen --size 32x32 --m2 -1.5,-1.45,-1.325,-1.3,-1.25 --lambda 6 -n 6000 --seed 1 | measure >rows.tsv
    run --separate-stderr average rows.tsv -o a.tsv
    [[ $(pick '' well <a.tsv | paste -sd ' ') == 'well 1 1 0 0 0' && $(grep -c 'chi_all, xi_all and chi_abs' <<<"$stderr") == 1 ]]
    pick '' chi_all <a.tsv | tail -n +2 | sort -grc
    agrees a.tsv m2=-1.5 phibar 0.898958 1e-5 0.001 # that of the infinite lattice
}

@test "at the critical point a weak source drops no row" {
    cluster-gen --size 32x32 --m2 -1.2725 --lambda 6 --source 0.006 -n 32000 --seed 1 | measure | average >a.tsv
    cluster-gen --size 32x32 --m2 -1.2725 --lambda 6 --source 0.003 -n 30000 --seed 2 | measure | reweight --source 0.006 >near.tsv
    agree a.tsv 'n=32000 tunnelled=0' near.tsv '' chi 0.5
}

@test "the four methods choose one phase, on either side of the rule's limit" {
    local -A sources=([symmetric]=0:0.008:0.001 [broken]=0:0.02:0.004)
    for case in '0.24 symmetric' '0.15 broken'; do
        local theory=(--m2 -0.1 --lambda "${case% *}" --seed 1)
        cluster-gen "${theory[@]}" --source "${sources[${case#* }]}" -n 4000 | measure >rows.tsv
        average rows.tsv | fit-ep --method vsm >vsm.tsv
        histogram rows.tsv | fit-ep --method cep1 >cep1.tsv
        fit-ep --method joint rows.tsv >joint.tsv
        constrain-gen "${theory[@]}" --phibar 0:2.3:0.1 -n 1500 | measure | average | fit-ep --method cep2 >cep2.tsv
        for method in vsm cep1 joint; do
            agree $method.tsv "potential=legendre phase=${case#* }" cep2.tsv "potential=legendre phase=${case#* }" U2 "(${case% *} < 0.2 ? 0.007 : 4.5e-5)"
        done
    done
}

@test "vsm leaves out an average of the other phase, and fits the rest" {
    cluster-gen --m2 -0.1 --lambda 0.24 --source 0:0.02:0.002 -n 4000 --seed 1 | measure >rows.tsv
    { average rows.tsv | grep -v $'\t0.002\t' && pick source=0.002 <rows.tsv | average --phase broken; } >mixed.tsv
    run --separate-stderr fit-ep --method vsm mixed.tsv -o fit.tsv
    [[ $status == 0 && $stderr == *'source=0.002: left out'* && $(cell phase <fit.tsv) == symmetric ]]
}

@test "a curve starts from its minimum, also where the symmetric phase has two humps" {
    cluster-gen --size 3x4 --m2 -3 --lambda 24 -n 100000 --seed 1 | measure | fit-ep --method joint --curve >a.tsv
    least=$(pick potential=constraint U <a.tsv | tail -n +2 | sort -g | sed -n 1p)
    holds "$least >= 0 && $least < 1e-4"
    agrees a.tsv 'potential=constraint phibar=0' U '0.33417 / 12' 0 0.001
}

@test "too few --terms for one well are named as the cause" {
    constrain-gen --m2 -0.1 --lambda 0.02 --phibar 4.8:6:0.2 -n 2000 --seed 1 | measure | average >a.tsv
    refuses 1 '--terms 4 or more' fit-ep --method cep2 --terms 3 a.tsv
}

@test "the error of a well's Legendre row covers its inner tail, and a warning says what would shrink it" {
    local theory=(--size 32x32 --m2 -1.5 --lambda 6 -n 6000 --seed 1 -q)
    constrain-gen "${theory[@]}" --phibar 0.48:0.68:0.04 | measure | average >tail.tsv
    constrain-gen "${theory[@]}" --phibar 0.72:1.08:0.04 | measure | average >well.tsv
    # The infinite lattice, from the corner transfer matrix.
    cat tail.tsv well.tsv | fit-ep --method cep2 >whole.tsv
    agrees whole.tsv potential=legendre U4 -37.5 0.3 7
    [[ $(cat whole.tsv) != *warning* ]]
    fit-ep --method cep2 well.tsv >short.tsv
    agrees short.tsv potential=legendre U4 -37.5 0.3 25
    grep -q 'warning.*cover phibar from 0\.[3-6]' short.tsv
}

@test "sources alone in a well with droplets draw a warning, and in a weak well none" {
    hmc-gen --size 32x32 --m2 -1.5 --lambda 6 --source 0:0.21:0.03 -n 16000 --seed 1 -q | measure | average | fit-ep --method vsm >a.tsv
    grep -q 'warning.*long inner tail' a.tsv
    hmc-gen --size 32x32 --m2 -0.1 --lambda 0.05 --source 0:0.14:0.02 -n 3000 --seed 1 -q | measure | average | fit-ep --method vsm >b.tsv
    [[ $(cat b.tsv) != *'inner tail'* ]]
}

@test "the correlator and the propagator come as rows, along any axis" {
    hmc-gen --size 4x12 --m2 0.5 --lambda 0 -n 20000 --seed 1 -q >a.cfg
    measure --propagator --axis 1 a.cfg | average --rows propagator >short.tsv
    [[ $(rows short.tsv | wc -l) == 4 ]]
    agrees short.tsv 'axis=1 momentum_squared=4' prop '1 / 4.5' 0 0.003
    measure --correlator a.cfg | average --rows correlator >long.tsv
    agrees long.tsv 'axis=2 m_pole_kind=screening distance=1' m_eff 'log(2)' 0 0.01 # 2 cosh m = 2 + m2
    agrees long.tsv distance=0 corr '(1 + 2 ^ -12) / (1 - 2 ^ -12) / 1.5' 0 0.005
    measure --correlator --axis 1 a.cfg | average >mass.tsv
    agrees mass.tsv m_pole_kind=temporal m_pole 'log(2)' 0 0.03
    refuses 1 'no axis 3' measure --correlator --axis 3 a.cfg
    refuses 1 'measure --correlator' bash -c 'measure a.cfg | average --rows correlator'
}
