#!/usr/bin/env bats
# How often cfg-judge fails a good sampler, and how often it passes a bad one.
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# count_verdicts: sets `passed`, `failed` and `undecided` from the exit statuses on standard input.
count_verdicts() {
    read -r passed failed undecided others < <(awk '{ n[$1]++ } END { print n[0] + 0, n[3] + 0, n[4] + 0, NR - n[0] - n[3] - n[4] }')
    echo "$1: $passed passed, $failed failed, $undecided undecided"
    ((others == 0))
}

# verdicts KIND SAMPLES RUNS
verdicts() {
    local seed files=()
    for ((seed = 1; seed <= $3; seed++)); do files+=("$seed.npz"); done
    python "$BATS_TEST_DIRNAME/samplers.py" "$1" "$2" 1 "${files[@]}"
    count_verdicts "$1 of $2 samples" < <(for ((seed = 1; seed <= $3; seed++)); do
        judge_sampler "$1" "$seed.npz" -n $((4 * $2 > 1000 ? 4 * $2 : 1000)) --seed "$seed" &>/dev/null && echo 0 || echo $?
    done)
    rm "${files[@]}"
}

@test "good samplers fail at most once in 200, and are seldom left undecided" {
    local failures=0 runs=0
    for sampler in exact:60 exact:300 markov:2000 metropolis:1000 shuffled:1000 resampled:2000 augmented:2000 weighted:1000 defensive:1000 reverse:1000; do
        verdicts "${sampler%:*}" "${sampler#*:}" 100
        [[ $sampler == exact:60 ]] || ((undecided <= 15))
        failures=$((failures + failed)) runs=$((runs + 100))
    done
    holds "$failures <= $runs / 200 + 4 * sqrt($runs / 200)"
}

@test "so do our own chains, at weak and strong coupling and in two wells" {
    local failures=0 seed
    while read -r generator; do
        count_verdicts "$generator" < <(for seed in {1..60}; do
            $generator -q --threads 1 -n 3000 --chains 4 --seed "$seed" | cfg-judge -n 6000 --seed "$seed" &>/dev/null && echo 0 || echo $?
        done)
        ((undecided <= 12))
        failures=$((failures + failed))
    done <<'END'
hmc-gen --size 4x3x5 --m2 0.1 --lambda 1 --source 0.1
cluster-gen --size 8x8 --m2 -10.3 --lambda 100
cluster-gen --size 6x6 --m2 -2 --lambda 6
hmc-gen --size 2 --m2 -1 --lambda 3
END
    holds "$failures <= 240 / 200 + 4 * sqrt(240 / 200)"
}

@test "subtly bad samplers fail, in at least 9 runs of 10" {
    for kind in scaled heavy anisotropic sublattices stripes padded one-mode unnormalised reverse-one-well; do
        verdicts "$kind" 3000 20
        ((failed >= 18))
    done
}

@test "stuck, drifting and short chains, and uneven weights, never pass" {
    for kind in stuck warming slow narrow; do
        verdicts "$kind" 1000 30
        ((passed == 0))
    done
}
