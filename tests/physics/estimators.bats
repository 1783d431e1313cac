#!/usr/bin/env bats
# Improved estimators against plain ones, under every kind of weight.
# shellcheck disable=SC2154 # run sets stderr
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

THEORY=(--size 3x4 --m2 -0.4 --lambda 3 --quiet)

# consistent [OPTION]... < ROWS: the improved results, and the mean of a cluster estimator, agree with the plain ones.
# shellcheck disable=SC2120 # with or without options
consistent() {
    awk -v OFS='\t' -v OFMT=%.15g '/^#/ { next }
        /^size/ { for (i = 1; i <= NF; i++) if ($i == "phibar") at = i; print $0, "square"; next }
        { print $0, $at * $at }' >rows.tsv
    average --phase symmetric "$@" rows.tsv >improved.tsv
    average --phase symmetric --plain "$@" rows.tsv >plain.tsv
    agree improved.tsv estimators=improved plain.tsv '' chi 0.13
    agree improved.tsv '' plain.tsv '' g_min 0.012
    agree improved.tsv '' plain.tsv '' phi2 0.01
    ! grep -q cluster_ rows.tsv || agrees plain.tsv '' cluster_phibar2 "$(cell square <plain.tsv)" "$(cell square_err <plain.tsv)" 0.01
    fit-ep --method joint --phase symmetric --potential legendre "$@" rows.tsv >fit.tsv
    [[ $(cell source <plain.tsv) != 0 ]] || agree fit.tsv '' plain.tsv '' U2 0.02
}

@test "improved and plain estimates agree, for any source, weights, convention and estimators" {
    local seed=0
    for run in '--source 0' '--source 0.04' '--multicanonical'; do
        # shellcheck disable=SC2086 # options
        cluster-gen "${THEORY[@]}" -n 8000 $run --seed $((++seed)) | measure --clusters >run.tsv
        consistent <run.tsv
        for target in '--m2 -0.45' '--source 0' '--source -0.03' '--convention flow --lambda 0.55' '--convention kappa --kappa 0.263'; do
            echo "$run, reweighted to $target"
            # shellcheck disable=SC2086
            reweight --rows $target run.tsv | consistent
        done
    done
}

@test "weights from elsewhere do not bias the results through the cluster estimators" {
    cluster-gen "${THEORY[@]}" -n 40000 --seed 1 | measure --clusters >run.tsv
    # The rows of a reweighting in kappa, but with the estimators of the original run, rescaled.
    reweight --rows --convention kappa --kappa 0.28 run.tsv | rows >moved.tsv
    python -c "
import pandas
run = pandas.read_csv('run.tsv', sep='\t', comment='#').sort_values(['chain', 'traj'], ignore_index=True)
moved = pandas.read_csv('moved.tsv', sep='\t')
ratio = moved.phibar[0] / run.phibar[0]
for name, power in dict(phibar2=2, phibar4=4, phibar6=6, g_min=2).items():
    moved['cluster_' + name] = run['cluster_' + name] * ratio ** power
moved.to_csv('stale.tsv', sep='\t', index=False)"
    run -0 --separate-stderr average stale.tsv -o a.tsv
    [[ $stderr == *'warning'*'cluster estimators do not hold'* ]]
    holds "abs($(cell chi <a.tsv) / $(average moved.tsv | cell chi) - 1) < 1e-6"
    run -0 --separate-stderr average --log-weights lw <(sed '1s/log_weight/lw/' stale.tsv) -o b.tsv
    [[ $stderr == *'these weights may depend on the signs'* && $(cell chi <b.tsv) == $(cell chi <a.tsv) ]]
}

@test "a reweighting in kappa, or to a source, gives what a run there gives" {
    cluster-gen --size 8x8 --convention kappa --lambda 1 --kappa 0.28 -n 60000 --seed 1 -q | measure --clusters |
        reweight --convention kappa --kappa 0.30 --rows | average >a.tsv
    agrees a.tsv '' chi 7.11 0.02 0.07
    cluster-gen --size 8x8 --m2 -0.5 --lambda 6 -n 60000 --seed 1 -q | measure --clusters | reweight --source 0.05 >b.tsv
    agrees b.tsv '' cluster_phibar2 0.0565 0.0002 0.0008
}
