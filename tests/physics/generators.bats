#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# check_exact GENERATOR...: both theories on 3x4, with and without a source.
check_exact() {
    local m2 lambda
    while read -r m2 lambda; do
        "$@" --size 3x4 --m2 "$m2" --lambda "$lambda" --source 0,0.1 -n 50000 --seed 1 --quiet | measure >rows.tsv
        for estimators in --plain --phase=auto; do
            average "$estimators" rows.tsv >a.tsv
            agrees a.tsv source=0 phi2 "$(exact "$m2" phi2 0)" 2e-5 0.008
            agrees a.tsv source=0 chi "$(exact "$m2" chi 0)" 1e-4 0.08
            agrees a.tsv source=0 U4 "$(exact "$m2" U4 0)" 1e-4 0.12
            agrees a.tsv source=0.1 phibar "$(exact "$m2" phibar 0.1)" 1e-5 0.012
        done
    done <<<$'-3 24\n-0.4 3'
}

@test "hmc-gen agrees with exact values on 3x4" {
    check_exact hmc-gen
}

@test "hmc-gen is exact with one chain, at the paper's acceptance" {
    check_exact hmc-gen --chains 1 --integrator leapfrog --acceptance 0.5 --thermalize 2000 --every 3
    run hmc-gen --m2 0.1 --lambda 0.1 --acceptance 0.5 --seed 1 -o /dev/null
    [[ $output =~ acceptance\ 0\.(4[5-9]|5[0-4]) && $output == *'<exp(-dH)> '* ]]
}

@test "cluster-gen agrees with exact values on 3x4" {
    check_exact cluster-gen
    check_exact cluster-gen --chains 2
    check_exact cluster-gen --integrator fourth-order
}

@test "over-relaxation and the flood are exact on odd rows, full words, and in every dimension" {
    while read -r size m2 lambda source; do
        theory=(--size "$size" --m2 "$m2" --lambda "$lambda" --source "$source" --seed 1 --quiet)
        cluster-gen "${theory[@]}" -n 32000 >a.cfg
        grep -aq '^overrelax-slope' a.cfg
        measure a.cfg | average --plain >flooded.tsv
        cluster-gen "${theory[@]}" -n 20000 --chains 2 | measure | average --plain >labelled.tsv
        agree flooded.tsv '' labelled.tsv '' phi2 0.0035
        agree flooded.tsv '' labelled.tsv '' abs_phibar 0.005
        agree flooded.tsv '' labelled.tsv '' g_min 0.1
    done <<<$'64 -3 12 0\n7x3 -10 100 -0.05\n2x64 -5 24 0\n5x4x5 -10 100 0.02\n3x2x3x5 -12 150 0'
}

# large GENERATOR OPTIONS...: the plain averages of a run that must have used multigrid.
large() {
    "$@" --seed 1 2>report | measure | average --plain -q
    grep -q multigrid report
}

@test "multigrid gives the exact values of the infinite lattice" {
    large hmc-gen --size 75x70 --m2 0.1 --lambda 0.35 -n 10000 >a.tsv
    agrees a.tsv '' phi2 0.4098176 0 3e-4
    agrees a.tsv '' chi '1 / 0.169831' 0 0.14
    large cluster-gen --size 66x130 --m2 -1.15 --lambda 6 -n 5000 >b.tsv
    agrees b.tsv '' phi2 0.5531887 2e-5 4e-4
    large cluster-gen --size 96x96 --m2 -0.1 --lambda 0.1 -n 3000 >c.tsv
    agrees c.tsv '' abs_phibar 2.178949 0 1e-3
    large constrain-gen --size 72x72 --m2 0.1 --lambda 0.35 --phibar 0.1 -n 10000 >d.tsv
    agrees d.tsv '' U1 '0.0169831 + 0.28158e-3 / 6' 3e-6 1e-5
}

@test "cluster-gen takes multigrid on middling lattices too, with any number of chains in its lanes" {
    large cluster-gen --size 40x41 --m2 -10.312975 --lambda 100 -n 24000 --chains 5 >a.tsv
    agrees a.tsv '' chi '1 / 0.0883628' 0.002 0.19
    large cluster-gen --size 1100 --m2 1 --lambda 24 -n 24000 >b.tsv
    agrees b.tsv '' chi '1 / 3.111049' 0 0.0064
}

@test "multigrid agrees with HMC in three and four dimensions, and keeps a constraint" {
    while read -r tool options; do
        read -ra options <<<"$options -n 2000 --lambda 1"
        large "$tool" "${options[@]}" >multigrid.tsv
        "$tool" "${options[@]}" --integrator fourth-order --seed 1 -q | measure | average --plain -q >hmc.tsv
        agree multigrid.tsv '' hmc.tsv '' phi2 1.8e-3
        agree multigrid.tsv '' hmc.tsv '' action 1e-3
        agree multigrid.tsv '' hmc.tsv '' g_min 0.5
    done <<<$'constrain-gen --size 18x16x20 --m2 -0.15 --phibar 0.3\ncluster-gen --size 8x8x9x12 --m2 -0.05 --source 0.005'
    constrain-gen --size 72x72 --m2 0 --lambda 0.1 --phibar 0.3 -n 800 --seed 1 -q | measure | pick '' phibar | awk 'NR > 1 && ($1 - 0.3) ^ 2 > 1e-24 { bad = 1 } END { exit bad || NR != 801 }'
}

@test "a large run resumes with its multigrid, and one of two chains with those" {
    local theory=(--size 66x66 --m2 -0.1 --lambda 0.4 --seed 1 -q)
    for options in '' '--chains 2'; do
        read -ra options <<<"$options"
        cluster-gen "${theory[@]}" "${options[@]}" -n 20 >a.cfg
        cluster-gen --resume a.cfg -n 40 -q
        cluster-gen "${theory[@]}" "${options[@]}" -n 40 | measure | rows | cmp - <(measure a.cfg | rows)
    done
    cp "$FIXTURES/v2/large.cfg" old.cfg
    cluster-gen --resume old.cfg -n 6
    [[ $(cfg-info old.cfg | cell chains n=6) == 2 ]]
}

@test "cluster-gen keeps to HMC where that is cheaper, or is asked for" {
    for options in '--size 32x32 --m2 -0.03 --lambda 0.1' '--m2 -600 --lambda 1e4' '--m2 -3.6 --lambda 24 --length 2'; do
        read -ra options <<<"$options"
        run -0 cluster-gen "${options[@]}" -n 16 --seed 1 -o /dev/null
        [[ $output == *'<exp(-dH)>'* ]]
    done
}

@test "every constrained update agrees with exact values on 3x4" {
    for update in hmc pair geometric; do
        for theory in '-3 24' '-0.4 3'; do
            read -r m2 lambda <<<"$theory"
            constrain-gen --size 3x4 --m2 "$m2" --lambda "$lambda" --phibar 0,0.5 --update "$update" -n 50000 --seed 1 |
                measure | average >a.tsv
            while read -r at derivative bound; do
                agrees a.tsv "constraint=$at" "$derivative" "$(exact "$m2" "constraint_$derivative" "$at")" "$bound / 500" "$bound * $lambda / 12"
            done <<<$'0 U2 0.02\n0 U4 1.5\n0.5 U1 0.003\n0.5 U2 0.02\n0.5 U3 0.2\n0.5 U4 2'
        done
    done
}

@test "constrained chains do not freeze at strong coupling" {
    for theory in '-62.28 900' '-600 1e4'; do
        read -r m2 lambda <<<"$theory"
        constrain-gen --m2 "$m2" --lambda "$lambda" --phibar 0.15 -n 16000 --seed 1 -q | measure | average >a.tsv
        holds "$(cell g_min_tau <a.tsv) < 20 && $(cell phi3_tau <a.tsv) < 20"
    done
}

@test "the geometric update agrees with plain HMC in other dimensions" {
    for size in 15 3x4x5 2x3x2x3; do
        for update in hmc geometric; do
            constrain-gen --size $size --m2 -5 --lambda 40 --phibar 0.3 --update $update -n 30000 --seed 1 -q |
                measure | average --plain >$update.tsv
        done
        agree geometric.tsv '' hmc.tsv '' phi3 0.003
        agree geometric.tsv '' hmc.tsv '' g_min 0.03
    done
}

@test "cluster estimators are reproducible, exact and more precise" {
    cluster-gen --size 3x4 --m2 -3 --lambda 24 -n 50000 --seed 1 -q >small.cfg
    cmp <(measure --clusters <small.cfg) <(measure --clusters <small.cfg)
    measure --clusters small.cfg | average >a.tsv
    agrees a.tsv '' chi "$(exact -3 chi 0)" 1e-5 0.02
    agrees a.tsv '' U4 "$(exact -3 U4 0)" 1e-4 0.03
    # The values of the infinite lattice, from the corner transfer matrix. Plain moments would miss the bounds severalfold.
    cluster-gen --size 40x40 --m2 -10.312975 --lambda 100 -n 40000 --seed 1 -q | measure --clusters |
        fan-out average=average 'joint=fit-ep --method joint' >large.tsv
    for analysis in average joint; do
        agrees large.tsv "analysis=$analysis potential=legendre" U2 0.0883628 1e-5 6e-4
        agrees large.tsv "analysis=$analysis potential=legendre" U4 1.45718 1e-3 0.085
        agrees large.tsv "analysis=$analysis potential=legendre" U6 86.25 0.5 42
    done
}

@test "the constraint holds to 1e-12 over a long run" {
    for options in '' --no-fourier '--update pair' '--update geometric --m2 -62 --lambda 900' '--chains 1'; do
        read -ra options <<<"$options"
        constrain-gen "${SMALL[@]}" --size 5x3 --phibar 1.7 --every 200 -n 400 --seed 1 "${options[@]}" | measure | pick '' phibar |
            awk 'NR > 1 && ($1 - 1.7) ^ 2 > 1e-24 { exit 1 } END { if (NR != 401) exit 1 }'
    done
}

@test "the free field has its exact propagator in each dimension" {
    for size in 9 6x2 5x3x4 4x2x3x4; do
        longest=$(tr x '\n' <<<"$size" | sort -n | tail -n 1)
        for generator in hmc-gen 'hmc-gen --no-fourier' 'hmc-gen --chains 1' cluster-gen; do
            read -ra generator <<<"$generator"
            "${generator[@]}" --size "$size" --m2 0.5 --lambda 0 -n 10000 --seed 1 | measure --propagator | average --plain >a.tsv
            for ((k = 0; k <= longest / 2; k++)); do
                agrees a.tsv '' "prop_$k" "1 / (0.5 + 4 * sin(3.14159265359 * $k / $longest) ^ 2)" 0 0.1
            done
        done
    done
}

@test "the free field has its exact pole mass" {
    hmc-gen --size 16x6 --m2 0.25 --lambda 0 --source 0.1 -n 50000 --seed 1 | measure --correlator | average >a.tsv
    for column in m_pole m_eff_0 m_eff_2; do
        agrees a.tsv '' "$column" 'log(1.125 + sqrt(1.125 ^ 2 - 1))' 0 0.01
    done
}

@test "a lattice of several slabs follows its action" {
    for generator in hmc-gen cluster-gen 'constrain-gen --phibar 0.3'; do
        read -ra generator <<<"$generator"
        "${generator[@]}" --size 97x90 --m2 2 --lambda 0 --thermalize 60 -n 1200 --seed 1 | measure | average --plain >a.tsv
        # Equipartition; the constrained zero mode holds m2 phibar^2 / 2 in place of its share.
        expected=0.5
        [[ ${generator[0]} == constrain-gen ]] && expected='0.5 - 0.5 / 8730 + 0.09'
        agrees a.tsv '' action "$expected" 0 0.001
    done
}

@test "the response to a source agrees with independent Monte Carlo" {
    hmc-gen "${WEAK[@]}" --source 0.05,0.1,0.2,0.3,0.45 -n 30000 --seed 1 | measure | average >a.tsv
    for source in 0.05 0.1 0.2 0.3 0.45; do
        matches_row a.tsv "source=$source" source-response "lambda=0.1 source=$source" phibar 1.5e-4
    done
    [[ $(cell estimators source=0.1 <a.tsv) == improved ]]
}

@test "cluster-gen agrees with independent Monte Carlo at strong coupling" {
    for theory in '-1.56 10' '-10.308 100' '-62.35 900'; do
        read -r m2 lambda <<<"$theory"
        cluster-gen --m2 "$m2" --lambda "$lambda" -n 50000 --seed 1 | measure | average >a.tsv
        matches_row a.tsv '' strong-coupling "size=20x20 lambda=$lambda" chi 0.1
        matches_row a.tsv '' strong-coupling "size=20x20 lambda=$lambda" xi 0.043
        matches_row a.tsv '' strong-coupling "size=20x20 lambda=$lambda" g 0.7
    done
}

@test "cluster-gen agrees with Schaich and Loinaz" {
    cluster-gen --size 32x32 --convention quarter --m2 -0.7 --lambda 0.5 -n 40000 --seed 1 | measure | average >a.tsv
    agrees a.tsv '' abs_phibar 0.4346 0.0064 0.004
    agrees a.tsv '' action 0.3590 0.0010 0.0006
}

@test "cluster-gen agrees with hmc-gen in 1, 3 and 4 dimensions" {
    for size in 15 4x3x5 3x3x2x4; do
        for generator in hmc-gen cluster-gen; do
            "$generator" --size "$size" --m2 -1 --lambda 12 --source 0.05 -n 50000 --seed 1 | measure | average --plain >"$generator.tsv"
        done
        for column in phibar phi2 action; do
            agree hmc-gen.tsv '' cluster-gen.tsv '' "$column" 0.005
        done
    done
}

@test "cluster-gen at lambda = 1e4 is close to the Ising chain" {
    cluster-gen --size 64 --m2 -800 --lambda 1e4 -n 40000 --seed 1 | measure | average --plain >a.tsv
    # chi = s^2 exp(2 s^2), but for the peaks' width, which is worth a few parts in a thousand.
    spin=$(cell phi2 <a.tsv)
    agrees a.tsv '' chi "$spin * exp(2 * $spin)" 0.005 0.015
    holds "abs($(cell pull_virial <a.tsv)) < 4"
}

@test "tune-mass finds the bare mass with any generator" {
    tune-mass --lambda 100 --xi 3.6048 --tolerance 0.03 >a.tsv
    agrees a.tsv '' m2 -10.308 0.003 0.05
    holds "abs($(cell xi <a.tsv) / 3.6048 - 1) < 0.03"
    tune-mass --size 12x12 --lambda 0 --xi 2 --generator 'hmc-gen -q' >a.tsv
    holds "abs($(cell m2 <a.tsv) / 0.25 - 1) < 0.01"
    run -1 tune-mass --lambda 1 --xi 2 --generator false
}

@test "reweight reproduces exact values from a nearby ensemble, and refuses a distant one" {
    cluster-gen --size 3x4 --m2 -0.3 --lambda 2.5 --source 0.05 -n 200000 --seed 1 | measure >rows.tsv
    reweight --m2 -0.4 --lambda 3 --source 0,0.1 rows.tsv >a.tsv
    agrees a.tsv source=0 chi "$(exact -0.4 chi 0)" 0 0.03
    agrees a.tsv source=0.1 phibar "$(exact -0.4 phibar 0.1)" 0 0.003
    reweight --convention quarter --m2 -0.4 --lambda 0.5 --source 0,0.1 rows.tsv | rows | cmp - <(rows a.tsv)
    refuses 1 overlap reweight --m2 -5 rows.tsv
}
