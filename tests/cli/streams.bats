#!/usr/bin/env bats
# shellcheck disable=SC2119 # rows reads standard input
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# The configurations of a stream, whatever its segments.
fields() {
    measure "$@" | rows | sort | cksum
}

@test "the bytes depend on neither threads nor vector width" {
    for run in 'hmc-gen --size 6x7' 'hmc-gen --size 5x3x2 --chains 11 --no-fourier' 'cluster-gen --size 6x7 --source 0.1' \
        'constrain-gen --size 6x7 --phibar 1' 'constrain-gen --size 6x7 --phibar 1 --update pair' \
        'constrain-gen --size 6x7 --phibar 1 --update geometric' \
        'hmc-gen --size 131x130 --chains 1 --thermalize 20 -n 2' 'cluster-gen --size 23x21x19 --thermalize 4 -n 3' \
        'cluster-gen --size 5x3x7 --m2 -3 --lambda 24' 'cluster-gen --size 21x20x20 --chains 8 --thermalize 20 -n 8' \
        'hmc-gen --size 70x66 --m2 0 --thermalize 30 -n 8' 'constrain-gen --size 18x16x16 --m2 0 --phibar 0.1 --thermalize 30 -n 8' \
        'cluster-gen --size 6x5 --m2 0.9 --lambda -4 --sextic 10 --multicanonical --thermalize 200' 'hmc-gen --size 70x66 --m2 0 --sextic 0.3 --thermalize 30 -n 8' \
        'cluster-gen --size 5x70 --multicanonical --thermalize 200 -n 16' 'constrain-gen --size 100x99 --chains 1 --phibar 1 --thermalize 4 -n 2'; do
        read -r tool options <<<"$run"
        # Threads that meet after every pass are slow on a busy machine, so the passes are kept few.
        [[ $options == *--thermalize* ]] || options+=' --thermalize 60'
        for path in avx512 avx2 portable; do
            PHI4_SIMD=$path hmc-gen "${SMALL[@]}" -n 1 >/dev/null 2>&1 || continue
            for threads in 1 2 3; do
                PHI4_SIMD=$path bash -o pipefail -c "$tool --m2 0.3 --lambda 0.4 --seed 1 -q -n 100 $options --threads $threads >a.cfg && measure <a.cfg | cat - a.cfg | cksum"
            done
        done >sums
        [[ $(wc -l <sums) -ge 3 && $(sort -u sums | wc -l) == 1 ]]
    done
    PHI4_SIMD=neon refuses 1 PHI4_SIMD hmc-gen "${SMALL[@]}"
}

@test "a drawn seed is recorded, and the recorded command repeats the run" {
    hmc-gen "${SMALL[@]}" -n 20 --threads 2 -o a.cfg
    bash -c "$(grep -a -m 1 '^command ' a.cfg | cut -d ' ' -f 2-)" | fields >again
    [[ $(fields a.cfg) == "$(cat again)" ]]
    [[ $(hmc-gen "${SMALL[@]}" -n 20 | fields) != "$(cat again)" ]]
}

@test "streams join with cat, and seeds pool" {
    hmc-gen "${SMALL[@]}" -n 1000 --seed 1 >a.cfg
    hmc-gen "${SMALL[@]}" -n 2000 --seed 2 >b.cfg
    [[ $(cat a.cfg b.cfg | measure | average | cell n) == 3000 ]]
    cat a.cfg a.cfg | measure >twice.tsv
    refuses 1 repeats average twice.tsv
}

@test "every reader reports damage with its place, and no number comes of it" {
    hmc-gen "${SMALL[@]}" -n 3000 --seed 1 >good.cfg
    head -c 300000 good.cfg >cut.cfg
    head -c -24 good.cfg >endless.cfg
    cp good.cfg frame.cfg && flip frame.cfg 5000
    cp good.cfg header.cfg && flip header.cfg 30
    for file in cut endless frame header; do
        refuses 1 "$file.cfg: byte " cfg-info $file.cfg
        refuses 1 "$file.cfg: byte " cfg-convert --to npy $file.cfg
        run --separate-stderr bash -c "measure <$file.cfg | average"
        [[ $status == 1 && -z $output && $stderr == *'standard input: byte '* ]]
    done
}

@test "salvage keeps exactly the whole frames" {
    hmc-gen "${SMALL[@]}" -n 100 --seed 1 >a.cfg
    hmc-gen "${SMALL[@]}" -n 50 --seed 2 >b.cfg
    cp a.cfg bad.cfg && flip bad.cfg 5000
    { head -c -100 bad.cfg && head -c 2000 b.cfg && tail -c +2004 b.cfg; } | cfg-info --salvage >saved.cfg
    [[ $(cfg-info saved.cfg | cell n seed=1) == 98 && $(cfg-info saved.cfg | cell n seed=2) == 49 ]]
    [[ -z $(comm -13 <(measure a.cfg b.cfg | rows | sort) <(measure saved.cfg | rows | sort)) ]]
}

# edit_header FILE PATTERN REPLACEMENT, and mend its checksum.
edit_header() {
    python -c "
import re, zlib
data = open('$1', 'rb').read()
end = data.index(b'crc32 ')
header = re.sub(b'$2', b'$3', data[:end])
open('$1', 'wb').write(header + b'crc32 %08x\\n' % zlib.crc32(header) + data[end + 15:])"
}

@test "resuming keeps the share of plain trajectories, also where the header has none" {
    run=(hmc-gen --m2 -0.1 --lambda 0.05 --seed 3 --quiet)
    "${run[@]}" -n 160 >part.cfg
    grep -aqx 'plain-every 3' part.cfg
    "${run[@]}" -n 320 --resume part.cfg
    [[ $(fields part.cfg) == "$(fields <("${run[@]}" -n 320))" ]]
    cp "$FIXTURES/v1/fourier.cfg" old.cfg
    run -0 --separate-stderr hmc-gen -n 800 --quiet --resume old.cfg
    [[ $stderr == *'older release'*'bytes can differ'* ]]
    for every in 31 32; do
        cp "$FIXTURES/v1/fourier.cfg" $every.cfg
        edit_header $every.cfg thermalized "plain-every $every\nthermalized"
        hmc-gen -n 800 --quiet --resume $every.cfg
    done
    [[ $(fields old.cfg) == "$(fields 32.cfg)" && $(fields old.cfg) != "$(fields 31.cfg)" ]]
}

# revise FILE REVISION [OFFSET]: as if that revision had written it, with every field shifted.
revise() {
    edit_header "$1" 'sampler [0-9]+' "sampler $2"
    python -c "
import struct, zlib, numpy as np
data = open('$1', 'rb').read()
out = data[:data.index(b'crc32 ') + 15]
for at in range(len(out), len(data) - 151, 152):
    frame = data[at:at + 16] + (np.frombuffer(data, float, 16, at + 16) + ${3:-0}).tobytes()
    out += frame + struct.pack('<Q', zlib.crc32(frame))
open('$1', 'wb').write(out)"
}

@test "a run of an older release continues from each chain's last frame, and a newer one's is refused" {
    # Steps this short leave each chain where its last frame put it.
    hmc-gen "${SMALL[@]}" --chains 4 --step 1e-4 --length 1e-4 --thermalize 0 -n 6 --seed 1 >old.cfg
    cp old.cfg new.cfg && revise new.cfg 99
    refuses 1 'newer release' hmc-gen --resume new.cfg
    cp old.cfg shifted.cfg && revise shifted.cfg 1 1 && revise old.cfg 1
    { head -c -304 old.cfg && tail -c 304 shifted.cfg; } >run.cfg
    hmc-gen --resume run.cfg -n 12 --quiet
    [[ $(cfg-info run.cfg | cell segments n=12) == 2 ]]
    [[ $(measure run.cfg | pick traj=3 phibar | awk 'NR > 1 { printf "%d", $1 + 0.5 }') == 1100 ]]
}

@test "resuming drops the zeros that a crash leaves, and refuses them amid the data" {
    local run=(hmc-gen "${SMALL[@]}" --source '0,0.1' -n 40 --seed 1)
    "${run[@]}" >whole.cfg
    size=$(wc -c <whole.cfg)
    for at in 0 5 100 3000 $((size / 2 + 30)) $((size - 30)) $((size - 10)) "$size"; do
        { head -c "$at" whole.cfg && head -c 600000 /dev/zero; } >part.cfg
        "${run[@]}" --resume part.cfg
        [[ $(fields part.cfg) == "$(fields whole.cfg)" ]]
    done
    { head -c 3000 whole.cfg && head -c 600000 /dev/zero && tail -c 1000 whole.cfg; } | tee holed.cfg >before.cfg
    refuses 1 'byte 2' "${run[@]}" --resume holed.cfg
    cmp holed.cfg before.cfg
}

@test "resuming after a cut anywhere gives the uninterrupted configurations" {
    for run in 'hmc-gen --chains 5 --every 2' 'hmc-gen --no-fourier' 'cluster-gen --chains 1' 'constrain-gen --phibar 0.5 --update pair --chains 3' \
        'constrain-gen --phibar 0.5 --update geometric'; do
        read -ra run <<<"$run --size 4x3 --m2 0.5 --lambda 1 --source 0,0.1 -n 41 --seed 3 --quiet"
        "${run[@]}" >whole.cfg
        size=$(wc -c <whole.cfg) expected=$(fields whole.cfg)
        for at in 0 5 100 $(seq 330 757 "$size") $((size - 24)) $((size - 1)) "$size"; do
            head -c "$at" whole.cfg >part.cfg
            "${run[@]}" --resume part.cfg
            [[ $(fields part.cfg) == "$expected" ]]
            # What was whole is kept, not made again: the file grows by a segment's framing.
            ((at < 2000 || at > size / 2 - 200)) || [[ $(cfg-info part.cfg | cell segments source=0) == 2 ]]
        done
    done
}

@test "a resumed run keeps its over-relaxation and its flood" {
    run=(cluster-gen --size 6x9 --m2 -3.6 --lambda 24 --source 0.02 -n 200 --seed 1 --quiet)
    "${run[@]}" >whole.cfg
    grep -aq '^overrelax-slope' whole.cfg
    head -c 40000 whole.cfg >part.cfg
    cluster-gen --resume part.cfg
    [[ $(fields part.cfg) == "$(fields whole.cfg)" ]]
}

@test "resuming after kill -9, SIGTERM and SIGINT loses nothing" {
    local run=(hmc-gen "${SMALL[@]}" --every 30 --seed 1)
    set -m # or the shell would have a background job ignore SIGINT
    for signal in KILL TERM KILL INT KILL; do
        before=$(stat -c %s run.cfg 2>/dev/null || echo 0)
        "${run[@]}" -n 1e9 --resume run.cfg 3>&- &
        until (($(stat -c %s run.cfg 2>/dev/null || echo 0) > before + 1000)); do sleep 0.01; done
        refuses 1 'another process' "${run[@]}" -n 1e9 --resume run.cfg
        kill "-$signal" $!
        wait $! && return 1
        [[ $signal == KILL ]] || cfg-info run.cfg
    done
    total=$(($(wc -c <run.cfg) / 152 + 7))
    hmc-gen --resume run.cfg -n "$total"
    [[ $(cfg-convert --to npy run.cfg | cksum) == "$("${run[@]}" -n "$total" | cfg-convert --to npy | cksum)" ]]
}

@test "resuming after a full disk needs no options" {
    run -1 bash -c 'ulimit -f 20; hmc-gen --size 4x4 --m2 1,2 --lambda 1 -n 500 --seed 1 -o run.cfg'
    hmc-gen --resume run.cfg
    [[ $(fields run.cfg) == "$(hmc-gen --size 4x4 --m2 1,2 --lambda 1 -n 500 --seed 1 | fields)" ]]
}

@test "what would spoil a file is refused, and leaves it untouched" {
    hmc-gen "${SMALL[@]}" -n 100 --seed 1 | head -c -50 >run.cfg
    cp run.cfg before.cfg
    for option in '--m2 2' '--seed 2' '--chains 3' '--size 4x5' '--every 2' '--step 0.1' '--source 1'; do
        read -ra option <<<"$option"
        refuses 2 contradict hmc-gen --resume run.cfg -n 200 "${option[@]}"
    done
    refuses 1 'another program' cluster-gen --resume run.cfg
    refuses 1 exists hmc-gen "${SMALL[@]}" -o run.cfg
    refuses 1 exists cfg-info --salvage before.cfg -o run.cfg
    cmp run.cfg before.cfg
    flip run.cfg 3000 && cp run.cfg before.cfg
    refuses 1 damaged hmc-gen --resume run.cfg
    cmp run.cfg before.cfg
}

@test "a stuck chain is reported" {
    run --separate-stderr hmc-gen "${SMALL[@]}" --step 50 -n 2000 --seed 1 -o run.cfg
    [[ $stderr == *stuck* ]]
}

@test "streams and tables of format 1 still read, whole" {
    [[ $(cfg-info "$FIXTURES/v1/runs.cfg" | pick '' n | paste -sd ' ') == 'n 48 48 32 32' ]]
    # To 12 digits, since the order of a sum is no part of the format.
    paste <(measure "$FIXTURES/v1/runs.cfg" | pick '' 'traj phibar action g_min') <(pick '' 'traj phibar action g_min' <"$FIXTURES/v1/rows.tsv") |
        awk 'NR > 1 { for (i = 1; i <= 4; i++) if (($i - $(i + 4)) ^ 2 > 1e-24) exit 1 } END { if (NR != 161) exit 1 }'
    [[ $(average "$FIXTURES/v1/rows.tsv" | pick '' n | paste -sd ' ') == 'n 48 48 32 32' ]]
    for input in 'vsm sources' 'cep2 constraints' 'cep1 histogram'; do
        read -r method name <<<"$input"
        fit-ep --method "$method" "$FIXTURES/v1/$name.tsv" >fit.tsv
        agrees fit.tsv potential=legendre U4 "$(exact -0.4 U4 0)" 0 0.03
    done
}

@test "malformed files are refused by every reader, without a crash" {
    for file in "$FIXTURES"/malformed/*; do
        run -1 measure "$file"
        run -1 fit-ep --method vsm "$file"
        run -1 average "$file"
        run -1 cfg-convert --from npy --m2 1 --lambda 1 "$file"
    done
}

# splice moves a pipe's pages without copying them, so the writer must never use them again.
@test "a reader may hold on to the pages of a pipe" {
    hmc-gen --m2 0.1 --lambda 0.1 --seed 1 -q -n 1500 -o whole.cfg
    hmc-gen --m2 0.1 --lambda 0.1 --seed 1 -q -n 1500 | python3 -c '
import os, sys
held = []
while not held or held[-1][1]:
    (source, sink), size = os.pipe(), 0
    while size < 16384 and (moved := os.splice(0, sink, 16384)):
        size += moved
    held.append((source, size))
    os.close(sink)
for source, size in held:
    sys.stdout.buffer.write(os.read(source, size))' | cmp - whole.cfg
}
