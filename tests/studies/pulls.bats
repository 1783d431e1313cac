#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

@test "average has unit pulls" {
    many_seeds 150 'hmc-gen --m2 0.1 --lambda 0.1 --source 0,0.1 -n 3000' 'measure | average' >all.tsv
    unit_pulls all.tsv source=0.1 phibar 0.765508 4e-4
    unit_pulls all.tsv source=0 chi 8.21807 0.01
    unit_pulls all.tsv source=0 Z 0.999884 0.002
}

@test "vsm has unit pulls" {
    many_seeds 150 'hmc-gen --m2 0.1 --lambda 0.1 --source 0:0.42:0.06 -n 3000' 'measure | average | fit-ep --method vsm' >all.tsv
    # The prior makes two thirds of the error. That part is the same for every seed, so the mean may reach 0.9.
    unit_pulls all.tsv '' U4 0.090826 0.002 0.6 0.0002
    unit_pulls all.tsv '' Z 0.999884 0.002
}

@test "cep2 has unit pulls, correlations included" {
    many_seeds 150 'constrain-gen --m2 0.1 --lambda 0.1 --phibar 0:0.8:0.2 -n 3000' 'measure | average | fit-ep --method cep2' >all.tsv
    unit_pulls all.tsv potential=legendre U4 0.090826 2e-4 0.8 9e-6
    unit_pulls all.tsv potential=constraint U4 0.092756 3e-4 0.8 1.5e-5
    unit_pulls all.tsv potential=legendre lambda_r 0.090805 3e-4 0.8 9e-6
}

@test "cep1 and joint have unit pulls" {
    many_seeds 150 'hmc-gen --size 3x4 --m2 -0.4 --lambda 3 --source 0,0.1 -n 20000' \
        "measure | fan-out 'cep1=histogram | fit-ep --method cep1' 'joint=fit-ep --method joint'" >all.tsv
    for method in cep1 joint; do
        unit_pulls all.tsv "method=$method potential=legendre" U2 0.246416 0.004
        unit_pulls all.tsv "method=$method potential=legendre" U4 "$(exact -0.4 U4 0)" 0.02
    done
}

@test "joint has unit pulls in one well, where its signals are skewed" {
    many_seeds 150 'hmc-gen --m2 -0.1 --lambda 0.02 --source 0:0.3:0.075 -n 4000' 'measure | fit-ep --method joint' >all.tsv
    unit_pulls all.tsv potential=legendre phi0 5.366621 2e-4
    unit_pulls all.tsv potential=legendre U2 0.189440 1e-4
    unit_pulls all.tsv potential=legendre U3 0.107293 3e-4
}

@test "make calibrate finds unit pulls, and no warning on a sound list" {
    study -j2 calibrate SEEDS=40 RUNS='heavy-chain-sources humps-fixed' >log
    [[ -s build/figures/calibration.png ]]
    # Four standard deviations of a mean and of a width, over 40 seeds. Truncation narrows the pulls.
    pick data=long 'warned refused U2_mean U4_mean U2_width U4_width' <build/tables/calibration.tsv | awk '
        NR > 1 { cells++; bad += $1 > 3 || $2 > 0 || $3 ^ 2 > 0.4 || $4 ^ 2 > 0.4 || !($5 > 0.5 && $5 < 1.45 && $6 > 0.4 && $6 < 1.45); print }
        END { exit bad || cells != 5 }'
    # A second analysis reads the kept rows.
    touch before
    study calibrate SEEDS=2 RUNS=humps-fixed FIT_EP='fit-ep --terms 6' >log
    [[ $(find build/samples -name '*.gz' | wc -l) == 80 && -z $(find build/samples -newer before -name '*.gz') ]]
}

@test "auto-ep is right on chains drawn at random" {
    python "$ROOT/tests/studies/chains.py" 2 | pick '' 'size U4 Z' | cmp - <(pick '' 'size U4 Z' <"$ROOT/pipelines/random-chains.tsv" | sed -n 1,3p)
    study calibrate RUNS=random-chains RANDOM_CHAINS=20 >log
    pick '' 'seeds refused warned worst_pull U2_mean U4_mean Z_mean lambda_r_mean U2_width U4_width Z_width lambda_r_width' <build/tables/calibration.tsv | awk '
        NR == 2 {
            print; good = $1 == 20 && $2 == 0 && $3 <= 3 && $4 ^ 2 < 4.5 ^ 2
            for (i = 5; i <= 8; i++) good = good && $i ^ 2 < 0.8 && $(i + 4) > 0.4 && $(i + 4) < 1.65 # 4 sigma over 20 runs
        }
        END { exit !good }'
}

@test "the stored exact values of chains and of their wells are those of their programs" {
    python "$ROOT/tests/studies/chains.py" 7 -3 30 >a.tsv
    holds "abs($(cell U4 <a.tsv) - 4.413969) < 1e-5 && $(cell Z <a.tsv) == $(chain 7 -3 30 Z)" # the first is known by other means
    python "$ROOT/tests/studies/wells.py" 4 1.07 -2.94 5.29 0.119 >b.tsv
    holds "abs($(cell U4 phi0=0.1607956 <b.tsv) + 2.86967) < 1e-5" # likewise
    python "$ROOT/tests/studies/wells.py" 1 | cmp - <(pick number=1 <"$ROOT/pipelines/random-wells.tsv")
}

@test "auto-ep finds the wells of tilted chains drawn at random, and a calibration is compared with another" {
    study calibrate RUNS=random-wells RANDOM_WELLS=8 >log
    pick '' 'seeds refused worst_pull error' <build/tables/calibration-cells.tsv |
        awk 'NR > 1 { print; bad += $2 > $1 / 5 || $3 ^ 2 > 4.5 ^ 2 || $4 > 0.5 } END { exit bad || NR != 7 }'
    mkdir -p before/tables
    awk -v OFS='\t' 'NR > 1 { $NF /= 2 } 1' build/tables/calibration-cells.tsv >before/tables/calibration-cells.tsv
    holds "$(study -s compare-calibration BEFORE=before | cell error_ratio quantity=U2) == 2"
}
