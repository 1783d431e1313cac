#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

emulated() {
    # shellcheck disable=SC2086 # a command with its options
    $PHI4_EMULATOR "$PHI4_BUILD/bin/$1" "${@:2}"
}

@test "the generators write the native build's bytes" {
    for run in hmc-gen 'hmc-gen --no-fourier' 'hmc-gen --chains 1' cluster-gen 'constrain-gen --phibar 1' 'cluster-gen --sextic 7 --multicanonical --thermalize 100'; do
        read -ra run <<<"$run --size 6x5 --m2 0.3 --lambda 0.4 -n 100 --seed 1 --quiet"
        emulated "${run[@]}" >ours.cfg
        "$PHI4_NATIVE/bin/${run[0]}" "${run[@]:1}" | cmp - ours.cfg
    done
}

@test "so does over-relaxation" {
    run=(cluster-gen --size 6x9 --m2 -3.6 --lambda 24 --source 0.02 -n 200 --seed 1 --quiet)
    emulated "${run[@]}" >ours.cfg
    grep -aq '^overrelax-slope' ours.cfg
    "$PHI4_NATIVE/bin/cluster-gen" "${run[@]:1}" | cmp - ours.cfg
}

@test "so they do at every extent that has Fourier acceleration, and measure writes the same rows" {
    for extent in {2..64}; do
        run=(hmc-gen --size "$extent" --m2 1 --lambda 0.05 --chains 16 -n 16 --seed 1 --quiet)
        emulated "${run[@]}" >ours.cfg
        grep -aq '^fourier-mass2' ours.cfg
        "$PHI4_NATIVE/bin/hmc-gen" "${run[@]:1}" | cmp - ours.cfg
        cmp <(emulated measure --propagator ours.cfg) <("$PHI4_NATIVE/bin/measure" --propagator ours.cfg)
    done
}

@test "the whole pipe agrees with the exact values" {
    emulated hmc-gen --size 3x4 --m2 -0.4 --lambda 3 --source 0:0.2:0.05 -n 5000 --seed 1 | emulated measure |
        emulated average | emulated fit-ep --method vsm >fit.tsv
    agrees fit.tsv '' U2 "1 / $(exact -0.4 chi 0)" 0 0.003
}
