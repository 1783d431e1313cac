#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

FLAT=(--size 4x6 --m2 -2 --lambda 6 --multicanonical --seed 1)

@test "only a stream with weights is of version 2, and the stored one still reads" {
    hmc-gen "${FLAT[@]}" -n 16 -o flat.cfg
    hmc-gen "${SMALL[@]}" -n 16 -o plain.cfg
    [[ $(head -n 1 flat.cfg) == 'phi4-stream 2' && $(head -n 1 plain.cfg) == 'phi4-stream 1' ]]
    [[ $(cfg-info flat.cfg plain.cfg | pick '' weighted | paste -sd ' ') == 'weighted 1 0' ]]
    cmp <(measure "$FIXTURES/v2/multicanonical.cfg" | pick '' 'traj log_weight') <(pick '' 'traj log_weight' <"$FIXTURES/v2/rows.tsv")
    cfg-info --salvage flat.cfg | cmp - flat.cfg
    refuses 1 'weights' cfg-convert --to text flat.cfg
}

@test "a multicanonical run resumes bit for bit, and is the same on any path and threads" {
    for tool in hmc-gen cluster-gen; do
        $tool "${FLAT[@]}" --source 0.01 -n 900 | measure | rows >whole.tsv
        PHI4_SIMD=portable $tool "${FLAT[@]}" --source 0.01 -n 333 --threads 1 -o $tool.cfg
        $tool --resume $tool.cfg -n 900
        measure $tool.cfg | rows | cmp - whole.tsv
    done
}

@test "a run reports its round trips, and warns of too few, or of an unsettled bias" {
    run --separate-stderr cluster-gen "${FLAT[@]}" -n 20000 -o a.cfg
    [[ $stderr =~ [0-9]{3}\ round\ trips && $stderr != *warning* ]]
    run --separate-stderr cluster-gen "${FLAT[@]}" -n 200 -o b.cfg
    [[ $stderr == *'warning'*'too few round trips'* ]]
    run --separate-stderr cluster-gen "${FLAT[@]}" -n 200 --thermalize 30 -o c.cfg
    [[ $stderr == *'warning'*'has not settled'* ]]
}

@test "the fit counts only round trips that reach the weight, however freely the chains move elsewhere" {
    cluster-gen "${FLAT[@]}" -n 20000 | measure >rows.tsv
    run --separate-stderr fit-ep --method joint rows.tsv
    [[ $stderr != *'round trips'* ]]
    cluster-gen --size 512 --m2 -1 --lambda 0.6 --multicanonical --thermalize 1000 -n 30000 --seed 1 | measure >rows.tsv
    run --separate-stderr fit-ep --method joint rows.tsv
    [[ $stderr == *'too few round trips'* || $stderr == *'chains disagree'* ]]
}

@test "any table's log_weight weights its averages and its histogram" {
    # Weights exp(x/2) move a unit Gaussian to 1/2, and have the effective fraction exp(-1/4).
    noise "print('x\tlog_weight'); [print(v, v / 2 + 900, sep='\t') for v in x]" >rows.tsv
    average rows.tsv >a.tsv
    agrees a.tsv '' x 0.5 0 0.01
    holds "abs($(cell ess <a.tsv) - exp(-0.25)) < 0.015"
    histogram rows.tsv --range 0.5:10 --bins 1 >h.tsv
    agrees h.tsv block=0 count 10000 0 100
    average --data log_weight rows.tsv >b.tsv
    agrees b.tsv '' x 0 0 0.01
}

@test "weights with a heavy tail draw a warning, and those that are not finite an error" {
    noise "print('x\tlog_weight'); [print(v, 3 * v, sep='\t') for v in x]" >rows.tsv
    for tool in average histogram; do
        run --separate-stderr $tool rows.tsv
        [[ $status == 0 && $stderr == *'poor overlap'* ]]
    done
    for value in nan inf; do
        refuses 1 "'log_weight' is $value" average <(printf 'x\tlog_weight\n1\t0\n2\t%s\n' $value)
    done
}
