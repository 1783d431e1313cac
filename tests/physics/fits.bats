#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

weak_row() {
    matches_row "$1" "potential=$2" weak-coupling "m2=$3 lambda=$4 potential=$2" "$5" "$6"
}

@test "vsm agrees with independent Monte Carlo, also where short polynomials fail" {
    hmc-gen --m2 0.1 --lambda 0.1,0.35 --source 0:0.42:0.06 -n 15000 --seed 1 | measure | average >a.tsv
    fit-ep --method vsm a.tsv >fit.tsv
    fit-ep --method vsm --no-anchor --terms 3 a.tsv >short.tsv
    for lambda in 0.1 0.35; do
        pick "lambda=$lambda" <fit.tsv >one.tsv
        weak_row one.tsv legendre 0.1 "$lambda" U2 2e-4
        weak_row one.tsv legendre 0.1 "$lambda" U4 "0.14 * $lambda ^ 2"
    done
    pick lambda=0.35 <short.tsv >one.tsv
    weak_row one.tsv legendre 0.1 0.35 U4 0.02
    agrees fit.tsv lambda=0.1 Z 0.999884 2e-5 1.2e-3
}

@test "vsm fits the paper's Table 1 as typed" {
    run --separate-stderr fit-ep --method vsm "$ROOT/pipelines/paper/table1.tsv"
    [[ $stderr == *'give --z'* ]]
    fit-ep --method vsm --z 1 "$ROOT/pipelines/paper/table1.tsv" >fit.tsv
    agrees fit.tsv '' lambda_r 0.090826 0 0.01
}

@test "cep2 agrees with both potentials, and gives lambda_r to 0.1%" {
    for lambda in 0.4 0.1; do
        constrain-gen --m2 0.1 --lambda "$lambda" --phibar 0:0.9:0.15 -n 12000 --seed 1 | measure | average >a.tsv
        fit-ep --method cep2 a.tsv >fit.tsv
        for potential in legendre constraint; do
            weak_row fit.tsv "$potential" 0.1 "$lambda" U2 7e-5
            weak_row fit.tsv "$potential" 0.1 "$lambda" U4 "0.026 * $lambda ^ 2"
        done
    done
    holds "$(cell lambda_r_err potential=legendre <fit.tsv) < 0.001 * 0.0908"
    pick constraint=0 <a.tsv >one.tsv
    fit-ep --method cep2 one.tsv >direct.tsv
    holds "abs($(cell lambda_r <direct.tsv) / $(cell lambda_r <one.tsv) - 1) < 1e-9"
    holds "abs($(cell lambda_r_err <direct.tsv) / $(cell lambda_r_err <one.tsv) - 1) < 0.1"
}

@test "vsm, cep2 and joint find the broken phase by themselves, and agree with Monte Carlo" {
    hmc-gen --m2 -0.1 --lambda 0.02 --source -0.05:0.45:0.025 --start 5 --seed 1 -n 8000 | measure >free.tsv
    constrain-gen --m2 -0.1 --lambda 0.02 --phibar -6.2:-4.6:0.2 -n 8000 --seed 1 | measure >fixed.tsv
    average free.tsv | fit-ep --method vsm >vsm.tsv
    average fixed.tsv | fit-ep --method cep2 >cep2.tsv
    fit-ep --method joint free.tsv fixed.tsv >joint.tsv
    for method in vsm cep2 joint; do
        [[ $(cell phase potential=legendre <$method.tsv) == broken ]]
        weak_row $method.tsv legendre -0.1 0.02 phi0 2e-4
        weak_row $method.tsv legendre -0.1 0.02 U2 2e-4
        weak_row $method.tsv legendre -0.1 0.02 U3 6e-4
        weak_row $method.tsv legendre -0.1 0.02 U4 3e-3
        agrees $method.tsv potential=legendre Z 0.998089 5e-5 0.003
    done
    agrees joint.tsv potential=constraint U6 "$(lpt2loop --m2 -0.1 --lambda 0.02 --potential constraint | cell U6)" 1e-5 4e-4
    agrees joint.tsv potential=legendre U6 "$(lpt2loop --m2 -0.1 --lambda 0.02 | cell U6)" 1e-4 4e-4
}

@test "vsm's error covers the bend of the Legendre potential at the bottom of a well" {
    constrain-gen --m2 -0.1 --lambda 0.12 --phibar 0.9:3.6:0.15 -n 8000 --seed 1 | measure | average >fixed.tsv
    fit-ep --method cep2 fixed.tsv >cep2.tsv
    # Points without noise, so that only the fit's bias is left.
    {
        printf 'size\tm2\tlambda\tsource\tphibar\tphibar_err\n'
        { pick potential=legendre 'U1 phi0' <cep2.tsv && fit-ep --method cep2 --curve fixed.tsv | pick potential=legendre 'U1 phibar'; } |
            awk -v OFS='\t' '$1 + 0 == $1 && ($1 == 0 || $1 > 0.02 && $1 < 0.45) { print "20x20", -0.1, 0.12, $1, $2, 3e-4 }'
    } | fit-ep --method vsm --z 1 >vsm.tsv
    miss="abs($(cell U4 <vsm.tsv) - $(cell U4 potential=legendre <cep2.tsv))"
    holds "$miss < 1.5 * $(cell U4_err <vsm.tsv) && $(cell U4_err <vsm.tsv) < 0.04"
}

@test "chains that tunnel are noticed, and kept to one well" {
    cluster-gen --m2 -0.1 --lambda 0.02 --source 0,0.0002 -n 6000 --seed 1 | measure >rows.tsv
    run --separate-stderr average rows.tsv -o a.tsv
    [[ $stderr == *tunnelled*reflected*tunnelled*dropped* ]]
    agrees a.tsv source=0 phibar 5.366621 1.1e-5 0.001
    agrees a.tsv source=0.0002 phibar '5.366621 + 0.0002 / 0.18944' 1.1e-5 0.001
    average --phase symmetric rows.tsv >both.tsv
    refuses 1 'average --phase broken' fit-ep --method vsm --phase broken both.tsv
}

@test "on 3x4 all four methods agree with the exact values" {
    local theory=(--size 3x4 --m2 -0.4 --lambda 3 --seed 1)
    cluster-gen "${theory[@]}" --source 0:0.2:0.04 -n 25000 | measure >free.tsv
    average free.tsv | fit-ep --method vsm --phase symmetric >vsm.tsv
    # Counts alone fix the derivatives at one point far less well than forces do, and need more rows.
    cluster-gen "${theory[@]}" -n 1800000 | measure | histogram | fit-ep --method cep1 >cep1.tsv
    fit-ep --method joint free.tsv >joint.tsv
    constrain-gen "${theory[@]}" --phibar 0:2.4:0.2 -n 8000 | measure | average >fixed.tsv
    fit-ep --method cep2 fixed.tsv >cep2.tsv
    for method in vsm cep1 cep2 joint; do
        agrees $method.tsv 'potential=legendre phase=symmetric' U2 "1 / $(exact -0.4 chi 0)" 1e-5 0.002
        agrees $method.tsv potential=legendre U4 "$(exact -0.4 U4 0)" 2e-5 0.02
        [[ $method == vsm ]] && continue
        [[ $method == cep1 ]] && bound=0.006 || bound=0.004
        agrees $method.tsv potential=constraint U2 "$(exact -0.4 constraint_U2 0)" 2e-6 "$bound"
        agrees $method.tsv potential=constraint U4 "$(exact -0.4 constraint_U4 0)" 1e-4 0.2
        agree $method.tsv potential=legendre vsm.tsv '' Z 0.008
    done
    fit-ep --method cep2 --at 0.5 fixed.tsv >at.tsv
    agrees at.tsv potential=constraint U3 "$(exact -0.4 constraint_U3 0.5)" 1e-4 0.01
    fit-ep --method cep2 --at "$(exact -0.4 phibar 0.1)" fixed.tsv >at.tsv
    agrees at.tsv potential=legendre U1 0.1 1e-5 2e-4
}

@test "cep1 is not biased by wide bins, thin bins or a cut range" {
    cluster-gen --size 3x4 --m2 -3 --lambda 24 --source 0,0.1 -n 100000 --seed 1 | measure >rows.tsv
    for binning in '--bins 20' '--bins 1000 --range -3:3 --blocks 30' '--range -0.9:0.95'; do
        read -ra binning <<<"$binning"
        histogram "${binning[@]}" rows.tsv | fit-ep --method cep1 --phase symmetric >fit.tsv
        agrees fit.tsv potential=constraint U2 "$(exact -3 constraint_U2 0)" 3e-5 0.057
        agrees fit.tsv potential=legendre U4 "$(exact -3 U4 0)" 2e-4 0.11 # with the tails cut off
    done
}

@test "at strong coupling the methods agree with each other and with independent Monte Carlo" {
    cluster-gen --m2 -10.308 --lambda 100 --source 0,0.005,0.01:0.04:0.01 -n 25000 --seed 1 | measure >rows.tsv
    average rows.tsv | fit-ep --method vsm >vsm.tsv
    histogram rows.tsv | fit-ep --method cep1 >cep1.tsv
    fit-ep --method joint rows.tsv >joint.tsv
    for method in vsm cep1 joint; do
        matches_row $method.tsv potential=legendre strong-coupling 'size=20x20 lambda=100' g 0.57
    done
}

@test "joint gets U4 from one ensemble at weak coupling" {
    hmc-gen "${WEAK[@]}" -n 150000 --seed 1 | measure | fit-ep --method joint >fit.tsv
    weak_row fit.tsv legendre 0.1 0.1 U4 3e-4
    weak_row fit.tsv constraint 0.1 0.1 U4 3e-4
}

@test "joint follows a double well with a flat middle" {
    constrain-gen --size 12x12 --m2 -0.3 --lambda 0.6 --phibar 0:2.2:0.1 -n 6000 --seed 1 | measure >rows.tsv
    constrain-gen --size 12x12 --m2 -0.3 --lambda 0.6 --phibar 0.25 -n 40000 --seed 2 | measure | average >between.tsv
    fit-ep --method joint --at 0.25 rows.tsv >fit.tsv
    agree fit.tsv potential=constraint between.tsv '' U1 5e-4
}

@test "joint refuses a gap, and warns of ensembles that disagree" {
    hmc-gen "${WEAK[@]}" --source 0,2 -n 2000 --seed 1 | measure >gap.tsv
    refuses 1 undetermined fit-ep --method joint gap.tsv
    constrain-gen "${WEAK[@]}" --phibar 0:0.6:0.05 -n 4000 --seed 1 | measure |
        awk -F '\t' -v OFS='\t' '$5 == "0.3" { $11 += 0.01 } 1' >wrong.tsv
    run --separate-stderr fit-ep --method joint wrong.tsv
    [[ $stderr == *disagrees* ]]
}

@test "a Z that needs many terms does not raise the potential's order" {
    awk -v OFS='\t' 'BEGIN { print "size", "m2", "lambda", "constraint", "U1", "U1_err", "g_min", "g_min_err"
        for (i = 0; i <= 15; i++) {
            x = i / 10; g = 1 / (0.1 + x * x / 20 + 0.097886967 * (1 + 0.25 * cos(4 * x)))
            print "20x20", 0.1, 0.1, x, sprintf("%.10f", x / 10 + x ^ 3 / 60), 1e-5, sprintf("%.10f", g), 1e-3
        } }' | fit-ep --method cep2 >fit.tsv
    [[ $(cell terms potential=constraint <fit.tsv) == 3 ]]
    agrees fit.tsv potential=constraint Z 0.8 0 5e-4
}

@test "a curve has the slope that was measured" {
    hmc-gen "${WEAK[@]}" --source 0:0.3:0.05 -n 5000 --seed 1 | measure >rows.tsv
    average rows.tsv | fit-ep --method vsm --curve >vsm.tsv
    histogram rows.tsv | fit-ep --method cep1 --curve >cep1.tsv
    fit-ep --method joint --curve rows.tsv >joint.tsv
    constrain-gen "${WEAK[@]}" --phibar 0:1.6:0.2 -n 3000 --seed 1 | measure | average | fit-ep --method cep2 --curve >cep2.tsv
    for method in vsm cep1 cep2 joint; do
        # Interpolate to the independent phibar of J = 0.1.
        pick potential=legendre 'phibar U1 U1_err' <$method.tsv | awk -v at=0.765508 -v OFS='\t' 'NR == 1 { print }
            NR > 2 && x < at && $1 >= at { print at, y + ($2 - y) * (at - x) / ($1 - x), $3 } { x = $1; y = $2 }' >point.tsv
        agrees point.tsv '' U1 0.1 2e-5 4e-4
    done
}

# Noise can bend the fit down at the edge of the data, and leave a flat tail that holds much of the weight.
@test "a list that ends on a flat potential gives an error that covers the exact value" {
    local seed
    for seed in $(seq 16); do
        constrain-gen --size 16 --m2 -1 --lambda 0 --sextic 20 --phibar 0:0.8:0.2 -n 1500 --thermalize 100 --seed "$seed" | measure | average >near.tsv
        fit-ep --method cep2 --potential legendre near.tsv | pick '' 'U2 U2_err' | tail -n +2 || true # some are refused
    done >fits.tsv
    awk '{ wrong += ($1 - 0.1061766) ^ 2 > 16 * $2 ^ 2; useful += $2 < 0.5 } END { exit wrong || useful < 9 }' fits.tsv
}

@test "a bad fit and an extrapolation say so" {
    constrain-gen --m2 0.1 --lambda 0.4 --phibar 0:0.15:0.05 -n 5000 --seed 1 | measure | average >near.tsv
    run --separate-stderr fit-ep --method cep2 near.tsv
    [[ $status == 0 && $stderr == *extrapolating* ]]
    hmc-gen --m2 0.1 --lambda 0.35 --source 0:0.4:0.05 -n 5000 --seed 1 | measure | average >far.tsv
    run --separate-stderr fit-ep --method vsm --terms 2 far.tsv
    [[ $status == 0 && $stderr == *'bad fit'* ]]
}
