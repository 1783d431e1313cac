#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

exact_small() {
    cell "$1" "$2" <"$REFERENCE/exact-small.tsv"
}

@test "one run gives the exact chi, U4 and barrier of two humps, by either generator and every method" {
    for tool in hmc-gen cluster-gen; do
        $tool --size 3x4 --m2 -3 --lambda 24 --multicanonical -n 100000 --seed 1 | measure >rows.tsv
        average rows.tsv >direct.tsv
        agrees direct.tsv '' chi "$(exact_small chi m2=-3)" 0 0.03
        fit-ep --method joint rows.tsv >joint.tsv
        histogram rows.tsv | fit-ep --method cep1 >cep1.tsv
        for method in joint cep1; do
            agrees $method.tsv potential=legendre U4 "$(exact_small U4 m2=-3)" 0 0.04
            agrees $method.tsv potential=constraint barrier "$(exact_small barrier m2=-3)" 0 0.03
        done
    done
}

@test "a run with a source, and one reweighted to it, give the exact mean field" {
    local theory=(--size 3x4 --m2 -0.4 --lambda 3 --multicanonical -n 50000 --seed 1)
    for tool in hmc-gen cluster-gen; do
        $tool "${theory[@]}" --source 0.1 | measure | average >a.tsv
        agrees a.tsv '' phibar "$(exact -0.4 phibar 0.1)" 0 0.003
    done
    hmc-gen "${theory[@]}" | measure | reweight --source 0.1 >b.tsv
    agrees b.tsv '' phibar "$(exact -0.4 phibar 0.1)" 0 0.01
}

@test "beside one well the barrier is exact, alone or mixed with other runs" {
    local theory=(--size 3x10 --m2 -2.2 --lambda 6 --seed 1)
    cluster-gen "${theory[@]}" --multicanonical -n 60000 | measure >flat.tsv
    fit-ep --method joint flat.tsv >alone.tsv
    { cluster-gen "${theory[@]}" -n 20000 && constrain-gen "${theory[@]}" --phibar 1.2,1.4 -n 5000; } | measure >others.tsv
    fit-ep --method joint flat.tsv others.tsv >mixed.tsv
    for fit in alone mixed; do
        agrees $fit.tsv 'potential=constraint phase=broken' barrier "$(exact_small barrier m2=-2.2)" 0 0.06
    done
    average --phase symmetric flat.tsv >both.tsv
    agrees both.tsv '' chi "$(exact_small chi m2=-2.2)" 0 0.04
    average flat.tsv >well.tsv
    [[ $(cell well <well.tsv) == 1 && $(cat well.tsv) != *warning* ]]
}

@test "the fit follows the flat top and narrow wells of a long chain" {
    cluster-gen --size 512 --m2 -1 --lambda 0.6 --multicanonical -n 100000 --seed 1 | measure | fit-ep --method joint >a.tsv
    agrees a.tsv potential=legendre U2 "1 / $(exact_small chi size=512)" 0 1.5e-6
    agrees a.tsv potential=legendre U4 "$(exact_small U4 size=512)" 0 4.5e-7
    [[ $(cat a.tsv) != *warning* ]]
}

@test "at weak coupling the barrier is that of CEP II, in three dimensions" {
    local theory=(--size 6x6x6 --m2 -0.1 --lambda 0.1 --seed 1)
    hmc-gen "${theory[@]}" --multicanonical -n 60000 | measure | fit-ep --method joint >flat.tsv
    constrain-gen "${theory[@]}" --phibar 0:3:0.15 -n 3000 | measure | average | fit-ep --method cep2 >fixed.tsv
    agree flat.tsv potential=constraint fixed.tsv potential=constraint barrier 0.02
}

@test "ripples are named, and the Legendre row still agrees with the weighted averages" {
    cluster-gen --size 12x12 --m2 -1004 --lambda 1e4 --multicanonical -n 100000 --seed 1 | measure >rows.tsv
    fit-ep --method joint rows.tsv >fit.tsv
    grep -q 'warning.*ripples' fit.tsv
    average rows.tsv >direct.tsv
    agree fit.tsv potential=legendre direct.tsv '' U2 1
}

@test "over a wide range cep1's Z is right, even where few terms describe the potential" {
    cluster-gen -q --size 32 --m2 -1 --lambda 3 --multicanonical --chains 8 -n 40000 --seed 36 | measure |
        histogram --bins 200 | fit-ep --method cep1 >a.tsv
    agrees a.tsv potential=legendre Z 0.9053487 0 0.15
}

@test "a well far narrower than a ripple is not said to ripple" {
    hmc-gen -q --size 8x8 --m2 -1e3 --lambda 1e-3 -n 4000 --seed 1 | measure | fit-ep --method joint >a.tsv
    [[ $(cat a.tsv) != *ripples* ]]
    agrees a.tsv potential=constraint U2 2000 1e-3 0.1
}
