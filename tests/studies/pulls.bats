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
    unit_pulls all.tsv '' U4 0.090826 0.002 0.6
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
