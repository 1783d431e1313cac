#!/usr/bin/env bats
# shellcheck disable=SC2030,SC2031 # a helper reads the status that run sets
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

gaussian() {
    python "$ROOT/docs/examples/gaussian.py" "$@"
}

@test "free-energy gives the exact ln Z: of the free field, two humps, and two wells" {
    free-energy --size 2 --m2 1 --lambda 0 --source 0.5 >free.tsv
    agrees free.tsv '' log_z 'log(2 * 3.14159265358979) - log(5) / 2 + 0.25' 1e-13 1e-12
    free-energy --size 3x4 --m2 -3 --lambda 24 --error 0.005 >humps.tsv
    agrees humps.tsv '' log_z 6.985042 0 0.005
    free-energy --size 20x20 --m2 -0.1 --lambda 0.1 --error 0.1 >wells.tsv
    agrees wells.tsv '' f '-0.44248182 - log(2) / 400' 0 0.00025
}

@test "with a source and in the kappa convention, ln Z is that of a sum over two sites" {
    free-energy --size 2 --convention kappa --kappa 0.3 --lambda 0.7 --source 0.4 --error 0.003 >a.tsv
    agrees a.tsv 'convention=kappa kappa=0.3 source=0.4' log_z "$(python -c "
import numpy as np
x = np.arange(-4, 4, 0.02); site = x**2 + 0.7 * (x**2 - 1)**2 - 0.4 * x
print(np.log(np.exp(1.2 * np.outer(x, x) - site - site[:, None]).sum() * 0.02**2))")" 0 0.003
}

@test "a model's weights give the ln Z of free-energy, and its weighted samples pass" {
    local theory=(--convention flow --m2 0.5 --lambda 0.1)
    gaussian draw 4 0.55 0 20000 model.npz
    cfg-convert --from npy "${theory[@]}" model.npz --key phi --log-q model.npz --log-q-key log_q -o model.cfg
    measure model.cfg | average | convert-table --convention flow >weights.tsv
    free-energy --size 4x4 "${theory[@]}" --error 0.001 >exact.tsv
    agree weights.tsv '' exact.tsv '' log_z 0.003
    run -0 cfg-judge model.cfg
    run -3 cfg-judge <(cfg-convert --from npy "${theory[@]}" model.npz --key phi)
}

@test "a model in one well is low by ln 2, and both the reverse test and cfg-judge catch it" {
    local theory=(--convention flow --m2 -2 --lambda 0.4)
    gaussian draw 4 3.3 1.5 20000 model.npz
    cfg-convert --from npy "${theory[@]}" model.npz --key phi --log-q model.npz --log-q-key log_q -o model.cfg
    measure model.cfg | average | convert-table --convention flow >forward.tsv
    free-energy --size 4x4 "${theory[@]}" --error 0.01 >exact.tsv
    agrees forward.tsv '' log_z "$(cell log_z <exact.tsv) - log(2)" "$(cell log_z_err <exact.tsv)" 0.01
    holds "$(cell ess <forward.tsv) > 0.5"
    cluster-gen --size 4x4 "${theory[@]}" -n 20000 --seed 1 | tee ours.cfg | cfg-convert --to npy --convention flow -o ours.npy
    gaussian rate 4 3.3 1.5 ours.npy log_q.npy
    cfg-convert --from npy "${theory[@]}" --chains 16 ours.npy --log-q log_q.npy --reverse | measure | average | convert-table --convention flow >reverse.tsv
    agree reverse.tsv '' exact.tsv '' log_z 0.015
    holds "$(cell ess <reverse.tsv) < 1e-6"
    grep -q 'warning.*misses a mode' reverse.tsv
    run --separate-stderr cfg-judge model.cfg --reference ours.cfg --plot judged.svg
    [[ $status == 3 && $stderr == *FAIL* ]]
    grep -q propagator judged.svg
}

@test "the published rows in the kappa convention come out of one pipe" {
    local column
    cluster-gen --size 16x16 --convention kappa --kappa 0.2705 --lambda 0.022 -n 40000 --seed 1 | measure | average |
        convert-table --convention kappa >a.tsv
    for column in abs_phibar:0.003 chi_abs:0.3 binder:0.002 phi2:0.003; do
        matches_row a.tsv 'kappa=0.2705 lambda=0.022' critical-ensembles size=16x16 "${column%:*}" "${column#*:}"
    done
}

@test "reweight and tune-mass move in kappa at fixed lambda" {
    local theory=(--size 12x12 --convention kappa --lambda 1)
    tune-mass "${theory[@]}" --xi 3 --tolerance 0.03 >tuned.tsv
    cluster-gen "${theory[@]}" --kappa 0.28 -n 60000 --seed 1 | measure | reweight --convention kappa --kappa "$(cell kappa <tuned.tsv)" >moved.tsv
    agree moved.tsv '' tuned.tsv lambda=1 xi 0.05
    holds "abs($(cell pull_virial <moved.tsv)) < 4 && $(cell n_eff <moved.tsv) > 10000"
}

# verdict KIND SAMPLES: runs cfg-judge on one sampler of tests/studies/samplers.py.
verdict() {
    python "$ROOT/tests/studies/samplers.py" "$1" "$2" 1 samples.npz
    run --separate-stderr judge_sampler "$1" samples.npz -o judged.tsv
    echo "$1 gave $status: $stderr"
}

@test "cfg-judge passes no chain that is stuck or drifts, and blames uneven weights" {
    verdict stuck 600
    [[ $status == 4 && $stderr == *UNDECIDED*'3 are distinct'* ]]
    verdict warming 1000
    [[ $status == [34] && $stderr == *'a drift'* ]]
    verdict narrow 5000
    [[ $status == [34] && $stderr == *'is off by'*'weights that are too uneven'* && $stderr != *tau* ]]
}

@test "cfg-judge names the axis, the sublattice, the boundary or the momentum that is wrong" {
    for fault in anisotropic:links_ sublattices:sublattice_phi2 stripes:stripes_2 padded:seam_1 one-mode:propagator_2_3; do
        verdict "${fault%:*}" 4000
        [[ $status == 3 && $stderr == *"FAIL: ${fault#*:}"* ]]
    done
}

@test "cfg-judge holds a model to its ln Z and to the reverse test, and ignores samples of no weight" {
    verdict unnormalised 1000
    [[ $status == 3 && $stderr == *'log_z is off'*'not normalised'* ]]
    verdict reverse-one-well 1000
    [[ $status == 3 && $stderr == *'lacks a mode'* ]]
    verdict defensive 2000
    [[ $status == 0 && $stderr == *PASS*'ess 0.9'* ]]
    agrees judged.tsv observable=log_z value 10.5578 0.0001 0.005
}

@test "cfg-judge counts distinct samples, and a pass says how much it excludes" {
    verdict resampled 2000
    [[ $status == 0 && $stderr == *'200 are distinct'*  && $stderr =~ phi2\ is\ right\ to\ ([0-9.]+)% ]]
    # One sample of phi2 scatters by 20%, and 200 fields with Poisson weights are worth 180.
    holds "${BASH_REMATCH[1]} > 2 * 20 / sqrt(180) && ${BASH_REMATCH[1]} < 7 * 20 / sqrt(180)"
    verdict exact 10000
    [[ $status == 0 && $stderr =~ phi2\ is\ right\ to\ ([0-9.]+)% ]]
    holds "${BASH_REMATCH[1]} > 0.39 && ${BASH_REMATCH[1]} < 1.4"
}

@test "the rare rejections of a tiny lattice's reference are no reason for doubt" {
    cluster-gen --size 2x2 --m2 1 --lambda 0 -n 2000 --every 30 --seed 1 -q >a.cfg
    for seed in {1..8}; do
        run cfg-judge a.cfg --seed "$seed"
        [[ $status != 4 ]]
    done
}
