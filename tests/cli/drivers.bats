#!/usr/bin/env bats
# The tools that run other programs, with stages that misbehave.
# shellcheck disable=SC2154,SC2016 # run sets stderr; the stages are scripts for another shell
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

TINY=(--size 3x3 --m2 1 --lambda 6)

# stage NAME 'BODY': a script that stands in for a stage.
stage() {
    printf '#!/usr/bin/env bash\n%s\n' "$2" >"$1"
    chmod +x "$1"
}

# drivers GENERATOR: a command for each driver that takes one.
drivers() {
    echo "auto-ep ${TINY[*]} --precision 0.3 -q --cluster-gen $1"
    echo "free-energy ${TINY[*]} --error 0.5 --generator $1"
    echo "tune-mass --size 4x4 --lambda 1 --xi 1 --tolerance 0.2 --generator $1"
}

# all_refuse GENERATOR PATTERN
all_refuse() {
    local driver
    while read -ra driver; do
        run --separate-stderr "${driver[@]}"
        echo "${driver[0]} gave $status: $stderr"
        [[ $status == 1 && -z $output && $stderr == *$2* ]] || return
    done < <(drivers "$1")
}

# eventually COMMAND...
eventually() {
    for _ in {1..300}; do
        "$@" && return
        sleep 0.05
    done
    echo "never came true: $*"
    return 1
}

state_is() {
    [[ $(ps -o stat= -p "$1" || true) =~ ^\ *$2 ]]
}

@test "a stage that fails is named, with its message, wherever it stands in the pipe" {
    stage late 'cluster-gen -q "$@"; echo "the disk is on fire" >&2; exit 7'
    all_refuse ./late 'the disk is on fire*exit status 7: ./late'
    stage killed 'cluster-gen -q "$@"; kill -TERM $$'
    all_refuse ./killed 'signal 15*./killed'
    all_refuse ./missing 'exit status 127: ./missing'
    stage broken 'head -c 10 >/dev/null; echo "no more" >&2; exit 3'
    for option in --measure --average --fit-ep; do
        run -1 --separate-stderr auto-ep "${TINY[@]}" -q $option ./broken
        [[ $stderr == *'no more'*'exit status 3: ./broken'* ]]
    done
}

@test "rows of another ensemble, or too few, are refused" {
    stage other 'cluster-gen -q "$@" --lambda 2 2>/dev/null'
    all_refuse ./other 'rows of*lambda=2*./other'
    stage short 'cluster-gen -q "$@" -n 300 2>/dev/null'
    all_refuse ./short 'only 300'
    stage sourceless 'cluster-gen -q "$@" --source 0 2>/dev/null'
    refuses 1 'and not of*source=' free-energy "${TINY[@]}" --source 0.5 --generator ./sourceless
    stage fixed 'constrain-gen -q "$@" --phibar 0 2>/dev/null'
    refuses 1 'and not of*constraint=' auto-ep "${TINY[@]}" --constrain-gen ./fixed --keep kept
    run ! grep -e '--phibar 0\.' kept/*journal.txt
}

@test "no stage reads the driver's input, and an ignored SIGCHLD does no harm" {
    stage reader 'cat >>stolen; cluster-gen -q "$@"'
    while read -ra driver; do
        (trap '' CHLD && exec "${driver[@]}" <<<'for the caller' >a.tsv)
        [[ -s a.tsv && ! -s stolen ]]
    done < <(drivers ./reader)
}

@test "the stages end with their driver, by whatever signal, and stop and go on with it" {
    stage sleeper 'trap "" TERM; echo $$ >pid.part && mv pid.part pid; exec sleep 100'
    for signal in HUP KILL TERM USR1; do
        while read -ra driver; do
            rm -f pid
            taskset -c 0 "${driver[@]}" &>/dev/null 3>&- &
            eventually test -e pid
            if [[ $signal == KILL ]]; then
                kill -TSTP $!
                eventually state_is "$(<pid)" T
                kill -CONT $!
                eventually state_is "$(<pid)" S
                kill -TSTP $!
                eventually state_is "$(<pid)" T
            fi
            kill -"$signal" $!
            eventually state_is "$(<pid)" '(Z|$)'
        done < <(drivers ./sleeper | if [[ $signal == KILL ]]; then cat; else head -n 1; fi)
    done
}

@test "the table is the same for any number of jobs, and through a launcher" {
    stage launch 'echo >>launched; exec "$@"'
    for driver in "auto-ep ${TINY[*]} --precision 0.1 -q --average average" "free-energy ${TINY[*]} --error 0.05"; do
        $driver --jobs 1 >one.tsv
        $driver --jobs 5 | cmp - one.tsv
        rm -f launched
        $driver --jobs 3 --launcher ./launch | cmp - one.tsv
        (($(wc -l <launched) > 2))
        run -1 --separate-stderr bash -c "$driver --launcher false"
        [[ $stderr == *'not started'* ]]
    done
}

@test "--jobs runs that many pipes at once" {
    stage meet 'touch "waiting.$$"; for _ in {1..200}; do (($(ls waiting.* | wc -l) >= 3)) && exec cluster-gen -q "$@"; sleep 0.05; done; exit 1'
    free-energy "${TINY[@]}" --error 0.5 --generator ./meet --jobs 3 >a.tsv
    stage alone 'mkdir busy && cluster-gen -q "$@" && rmdir busy'
    free-energy "${TINY[@]}" --error 0.5 --generator ./alone --jobs 1 | rows | cmp - <(rows a.tsv)
}

@test "another's generator gets a seed of its own for each ensemble, and the printed pipe still holds" {
    stage logged 'echo "${*: -1}" >>seeds; constrain-gen -q "$@"'
    auto-ep "${TINY[@]}" --precision 0.1 -q --constrain-gen ./logged --pipe >a.tsv 2>messages
    [[ $(wc -l <seeds) -gt 3 && -z $(sort seeds | uniq -d) ]]
    bash -c "$(grep '^{' messages)" | rows | cmp - <(rows a.tsv)
}

@test "a kept folder is locked, and survives a torn line and a newline in a command" {
    local keep=(auto-ep "${TINY[@]}" -q --keep kept --average $'true\naverage -q')
    "${keep[@]}" --precision 0.1 >a.tsv
    cp kept/*journal.txt whole
    printf '2\t999999\t0.1\t0\t4' >>kept/*journal.txt
    "${keep[@]}" --precision 0.1 | cmp - a.tsv
    cmp kept/*journal.txt whole
    refuses 1 locked flock kept/*journal.txt "${keep[@]}"
    sed -i 's/^3x3\t1\t6\t/3x3\t1\t7\t/' kept/*rows.tsv
    refuses 1 'another theory' "${keep[@]}"
}

@test "a kept folder survives kills at random times" {
    local keep=(auto-ep --size 64 --m2 1 --lambda 24 --of U4 -q --keep kept)
    RANDOM=1
    for _ in {1..12}; do
        "${keep[@]}" --precision 0.01 >/dev/null 2>>messages 3>&- &
        sleep "0.$((RANDOM % 4))$((RANDOM % 10))"
        kill -KILL $! || true
        wait $! || true
    done
    "${keep[@]}" --precision 0.03 >a.tsv
    agrees a.tsv potential=legendre U4 10.7665 0 0.35
    run ! grep -vE 'warning|^fit-ep: .* nan' messages
}

@test "a stage's doubt reaches auto-ep as a column, and its words mean nothing" {
    stage chatty 'echo "too short; R-hat; round trips (" >&2; average -q'
    stage doubtful "average -q | awk -v OFS='\\t' -F '\\t' 'NR == 1 { for (i = 1; i <= NF; i++) if (\$i == \"unsettled\") at = i } NR > 1 && !/^#/ { \$at = 1 } 1'"
    for name in 'average -q' ./chatty ./doubtful; do
        auto-ep "${TINY[@]}" --of U2 --precision 0.3 -q --average "$name" --keep "kept-${name#./}" >/dev/null
    done
    [[ $(wc -l <kept-chatty/*journal.txt) == $(wc -l <kept-average*/*journal.txt) ]]
    (($(wc -l <kept-doubtful/*journal.txt) > $(wc -l <kept-chatty/*journal.txt)))
}

@test "work that cannot be done is refused at once, with the reason" {
    run -1 free-energy --size 30000x30000 --m2 1 --lambda 1
    [[ $output == *memory* || $output == *--budget* ]]
    refuses 1 'a --budget of at least' free-energy --size 2000x2000 --m2 1 --lambda 1 --budget 1
    refuses 1 'double precision' hmc-gen --size 4x4 --m2 -1e6 --lambda 1e-8 -n 100
}

@test "tune-mass and a long thermalisation show their progress on a terminal" {
    for case in 'tune-mass --size 4x4 --lambda 1 --xi 1 --tolerance 0.2:in run 1' 'hmc-gen --size 4x4 --m2 1 --lambda 1 -n 1 --thermalize 9000 -o a.cfg:at trajectory 8194 of 9000'; do
        python -c "import pty, sys; pty.spawn(sys.argv[1].split())" "${case%:*}" >screen </dev/null
        grep -q "${case#*:}" screen
    done
}

@test "a flag that contradicts a resumed file is named once, and one that agrees is accepted" {
    hmc-gen "${SMALL[@]}" -n 16 --resume plain.cfg
    refuses 2 ': --no-fourier contradicts' hmc-gen --resume plain.cfg --no-fourier
    hmc-gen "${SMALL[@]}" -n 16 --no-fourier --resume flagged.cfg
    hmc-gen -q -n 32 --no-fourier --resume flagged.cfg
}

@test "a generator that ignores its seed is caught, and runs of a free field are no repeats" {
    printf '%s\n' '#!/bin/sh' 'exec constrain-gen -q "$@" --seed 5 2>/dev/null' >one-seed
    chmod +x one-seed
    local call=(auto-ep -q --size 8x8 --m2 0.3 --lambda 1 --budget 0.8 --precision 1e-4 --constrain-gen ./one-seed --keep kept)
    "${call[@]}" >/dev/null 2>&1 || true
    run --separate-stderr "${call[@]}"
    [[ $stderr == *'its own --seed'* ]]
    auto-ep -q --size 4x4x4x4 --m2 0.25 --lambda 0 --budget 2 >free.tsv
    holds "abs($(cell U2 potential=legendre <free.tsv) - 0.25) < 1e-6 && abs($(cell lambda_r potential=legendre <free.tsv)) < 1e-3"
}

@test "a kept folder refuses the rows of other stages" {
    auto-ep "${TINY[@]}" --precision 0.3 -q --keep kept >a.tsv
    refuses 1 'other stages' auto-ep "${TINY[@]}" --precision 0.3 -q --keep kept --cluster-gen 'hmc-gen -q'
}

@test "a stage in a process group of its own ends with the driver" {
    stage sleeper 'echo $$ >pid.part && mv pid.part pid; exec sleep 100'
    auto-ep "${TINY[@]}" --cluster-gen 'timeout 100 ./sleeper' &>/dev/null 3>&- &
    eventually test -e pid
    kill -KILL $!
    eventually state_is "$(<pid)" '(Z|$)'
}

@test "a launcher is given time to release its job" {
    stage launch 'trap "sleep 1.5; touch released; exit" TERM; touch started; sleep 100 & wait'
    auto-ep "${TINY[@]}" --launcher ./launch &>/dev/null 3>&- &
    eventually test -e started
    kill -TERM $!
    eventually test -e released
}

@test "a driver goes on while the tools are reinstalled" {
    mkdir installed
    cp "$(command -v auto-ep)" "$(command -v fit-ep)" "$(command -v measure)" "$(command -v average)" "$(command -v constrain-gen)" installed
    stage reinstall "cp installed/auto-ep new && mv new installed/auto-ep; exec $(command -v cluster-gen) -q \"\$@\""
    PATH=/usr/bin:/bin installed/auto-ep "${TINY[@]}" --precision 0.3 -q --cluster-gen ./reinstall >a.tsv
    [[ $(pick potential=legendre size <a.tsv) == *3x3 ]]
}

@test "a closed input does no harm, and other faults around a driver are named" {
    auto-ep "${TINY[@]}" --precision 0.3 -q <&- >a.tsv
    [[ -s a.tsv ]]
    refuses 1 'without reading all of its input: true' auto-ep "${TINY[@]}" -q --measure true
    refuses 2 lamda_r auto-ep "${TINY[@]}" --cluster-gen false --show lamda_r
}

@test "a driver names the folder that is full" {
    mkdir small
    local in_small=(unshare -rm bash -c 'mount -t tmpfs -o size=64k none small && exec "$@"' -)
    "${in_small[@]}" true || skip 'no private mounts here'
    refuses 1 'No space left*TMPDIR' "${in_small[@]}" env TMPDIR=small auto-ep "${TINY[@]}" -q
    refuses 1 'small/kept*No space left' "${in_small[@]}" auto-ep "${TINY[@]}" -q --keep small/kept
}

@test "a driver given kappa shows it" {
    auto-ep --size 3x3 --convention kappa --kappa 0.2 --lambda 0.5 --precision 0.3 -q >a.tsv
    [[ $(cell kappa potential=legendre <a.tsv) == 0.2 ]]
    [[ $(convert-table --convention kappa a.tsv | pick potential=legendre 'kappa lambda' | tail -n 1) == $'0.2\t0.5' ]]
    [[ $(convert-table --convention kappa a.tsv | head -n 1 | grep -ow kappa | wc -l) == 1 ]]
}

@test "tune-mass says why it cannot reach an xi within a jump" {
    run -1 tune-mass --size 7 --lambda -40 --sextic 10 --xi 0.3 --tolerance 0.1 --generator 'cluster-gen -q --thermalize 500'
    [[ $output == *'xi jumps past 0.3'* ]]
}
