#!/usr/bin/env bats
# shellcheck disable=SC2119 # rows reads standard input
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

TABLE=(lpt2loop --m2 1 --lambda 0.1)

@test "-o goes by a file's type, not its name" {
    [[ -w /dev/shm ]] || skip 'there is no /dev/shm'
    kept=$(mktemp /dev/shm/phi4-XXXXXX)
    echo old >"$kept"
    run -1 average missing.tsv -o "$kept"
    content=$(cat "$kept")
    rm "$kept"
    [[ $content == old ]]
    echo old >log
    "${TABLE[@]}" -o /dev/stdout >>log
    [[ $(sed -n 1p log) == old && $(rows log | wc -l) == 3 ]]
    [[ $("${TABLE[@]}" -o >(rows | wc -l)) == 2 ]]
}

@test "a replaced file keeps its mode, its group and the links to it" {
    umask 022
    mkdir folder && echo old >a.tsv && chmod 664 a.tsv
    ((EUID != 0)) || chown 1:2 a.tsv
    before=$(stat -c '%a %u %g' a.tsv)
    ln -s ../a.tsv folder/link && ln -s missing.tsv folder/dangling && ln -s loop loop
    "${TABLE[@]}" -o folder/link
    "${TABLE[@]}" -o folder/dangling
    [[ -L folder/link && -L folder/dangling && $(stat -c '%a %u %g' a.tsv) == "$before" && $(stat -c %a folder/missing.tsv) == 644 ]]
    cmp a.tsv folder/missing.tsv
    refuses 1 'symbolic links' "${TABLE[@]}" -o loop
}

@test "a signal leaves no part of a file behind" {
    mkfifo input
    set -m # or the shell would have a background job ignore SIGINT
    for signal in INT TERM HUP; do
        average input -o a.tsv 3>&- &
        exec 7>input # the output is open by the time the input is
        [[ $(echo a.tsv*) == a.tsv.*.part ]]
        kill "-$signal" $!
        wait $! || ended=$?
        exec 7>&-
        [[ $(kill -l "$ended") == "$signal" && $(echo a.tsv*) == 'a.tsv*' ]]
    done
}

needs_strace() {
    if [[ -n ${PHI4_SANITIZED:-} ]] || ! strace -o trace true; then skip 'cannot trace here'; fi
}

# calls COMMAND...: writes to `calls` those that it makes on its output, and on the folder.
calls() {
    needs_strace
    strace -y -o trace -e trace=%file,fsync,flock "$@"
    grep -E '\.(cfg|tsv)|^fsync' trace | grep -Eo '^(open|fsync|flock|rename)' | paste -sd ' ' >calls
}

@test "a piped stream is whole where the system refuses to lend pages" {
    needs_strace
    run=(hmc-gen --m2 0.1 --lambda 0.1 --seed 1 -q -n 1500)
    "${run[@]}" -o whole.cfg
    for fault in vmsplice:error=EPERM vmsplice:error=EINTR:when=3 mincore:error=ENOSYS:when=2; do
        strace -o trace -e inject="$fault" "${run[@]}" | cmp - whole.cfg
    done
}

@test "files reach the disk before they count, and a resumed one has one descriptor" {
    calls "${TABLE[@]}" -o a.tsv
    [[ $(cat calls) == 'open fsync rename fsync' ]]
    calls hmc-gen "${SMALL[@]}" -n 40 -o a.cfg
    [[ $(cat calls) == 'open flock fsync fsync' ]]
    calls hmc-gen --resume a.cfg -n 80
    [[ $(cat calls) == 'open flock fsync fsync' ]]
}

@test "gzipped tables, streams and arrays are read directly, and a cut one is refused" {
    hmc-gen "${SMALL[@]}" -n 3000 --seed 1 | tee a.cfg | measure >a.tsv
    hmc-gen "${SMALL[@]}" -n 3000 --seed 2 >b.cfg
    cfg-convert --to npy a.cfg >a.npy
    gzip -k a.cfg b.cfg a.tsv a.npy
    cat a.cfg.gz b.cfg.gz | measure | rows | cmp - <(measure a.cfg b.cfg | rows)
    average a.tsv.gz | rows | cmp - <(average a.tsv | rows)
    [[ $(cfg-convert --from npy --m2 0.5 --lambda 1 a.npy.gz | cfg-info | cell n) == 3000 ]]
    refuses 1 'cut or damaged' average <(head -c -4 a.tsv.gz)
    flip a.cfg.gz 9000
    run -1 cfg-info a.cfg.gz
    cp b.cfg.gz before
    refuses 1 gunzip hmc-gen --resume b.cfg.gz
    cmp b.cfg.gz before
}
