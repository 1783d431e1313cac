#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# A working command for each tool, given the files that make_inputs leaves.
commands() {
    cat <<'END'
hmc-gen --size 4x4 --m2 1 --lambda 1 -q -n 20000
constrain-gen --size 4x4 --m2 1 --lambda 1 -q --phibar 0 -n 20000
cluster-gen --size 4x4 --m2 1 --lambda 1 -q -n 20000
measure run.cfg
average rows.tsv
histogram rows.tsv
reweight --m2 0.51 rows.tsv
fit-ep --method joint --curve rows.tsv
lpt2loop --m2 1 --lambda 1
sc-expand --coefficients --lambda inf --order 3
tune-mass --size 4x4 --lambda 0 --xi 1 --tolerance 0.1
extrapolate --column x sizes.tsv
find-crossing --ratio 1 scan.tsv
find-coexistence wells.tsv
interface-tension scan.tsv
auto-ep --size 4x4 --m2 1 --lambda 1 --precision 0.5 -q
free-energy --size 4x4 --m2 1 --lambda 0
bare-couplings --dimensions 1 --m2 1 --lambda 1 --length 4 --extents 8
physical-units --spacing 0.5 --scale 1 rows.tsv
continuum-ep --dimensions 1 --m2 1 --lambda 0.1 --loops 2
convert-table --convention flow rows.tsv
cfg-info run.cfg
cfg-judge run.cfg -n 3000
cfg-convert --to text one.cfg
plot-table -x traj -y phi2 --script rows.tsv
END
}

make_inputs() {
    hmc-gen "${SMALL[@]}" -n 3000 --seed 1 | tee run.cfg | measure >rows.tsv
    hmc-gen "${SMALL[@]}" -n 300 --chains 1 --seed 1 >one.cfg
    cluster-gen --size 7x7 --m2 0.92 --lambda -4 --sextic 10 --multicanonical --thermalize 500 --chains 8 -q -n 24000 --seed 1 | measure >wells.tsv
    printf 'size x x_err\n2 5 1\n4 2 1\n8 1 1\n16 1 1\n' >sizes.tsv
    printf 'size m2 xi xi_err barrier barrier_err\n4x4 1 5 1 2 1\n4x4 2 3 1 1 1\n' >scan.tsv
}

@test "every tool has help with an example, a version and a manual, and refuses unknown options" {
    [[ $(commands | wc -l) == $(find "$ROOT/tools" -name '*.c' | wc -l) ]]
    while read -r tool _; do
        [[ $("$tool" --help) == Usage:*Example:*"$tool"* ]]
        [[ $("$tool" --version) == "$tool (phi4-tools) "[0-9]* ]]
        [[ $("$tool" --help=man) == ".TH $tool 1"* ]]
        refuses 2 "$tool: unknown option" "$tool" --nonsense
    done < <(commands)
    [[ $(cfg-judge --help=man) == *'EXIT STATUS'*'3 if'*'4 if'* ]]
}

@test "a full disk is an error in every tool" {
    make_inputs
    while read -r line; do
        refuses 1 'No space left' bash -c "$line >/dev/full" </dev/null
    done < <(commands)
}

@test "a closed pipe ends every tool quietly, even if SIGPIPE was ignored" {
    make_inputs
    mkfifo pipe
    while read -r line; do
        run --separate-stderr bash -c "trap '' PIPE; exec 7<>pipe 8>pipe 7<&-; $line >&8" </dev/null
        [[ $status == 141 && -z $stderr ]]
    done < <(commands)
}

@test "bad usage gets one line and status 2" {
    refuses 2 'no lower bound' hmc-gen --m2 1 --lambda -1
    refuses 2 'positive m2' hmc-gen --m2 -1 --lambda 0
    refuses 2 'are needed' cluster-gen --m2 1
    refuses 2 '--phibar is needed' constrain-gen --m2 1 --lambda 1
    refuses 2 'whole number' hmc-gen "${SMALL[@]}" -n 1.5
    refuses 2 finite hmc-gen --m2 inf --lambda 1
    refuses 2 'limit of 100000' hmc-gen --m2 1 --lambda 0:1:1e-7
    refuses 2 'not one of' fit-ep --method best
    refuses 2 "no column 'nonsense'" lpt2loop --m2 1 --lambda 1 --columns U2,nonsense
    for size in 20x 1x20 2x2x2x2x2 20y20 -4 99999x99999; do
        refuses 2 --size hmc-gen --m2 1 --lambda 1 --size "$size"
    done
}

@test "input of the wrong kind is told where to go" {
    make_inputs
    average rows.tsv >free.tsv
    histogram rows.tsv >bins.tsv
    constrain-gen "${SMALL[@]}" --phibar 0,1 -n 3000 --seed 1 | measure | average >fixed.tsv
    printf '\x28\xb5\x2f\xfd' >packed.zst
    refuses 1 'measure makes a table' average run.cfg
    refuses 1 'not a stream' measure rows.tsv
    refuses 1 zstdcat average packed.zst
    refuses 1 zstdcat measure packed.zst
    refuses 1 'method cep2' fit-ep --method vsm fixed.tsv
    refuses 1 constrain-gen fit-ep --method cep2 free.tsv
    refuses 1 '| histogram |' fit-ep --method cep1 free.tsv
    refuses 1 'method cep1' fit-ep --method vsm bins.tsv
    refuses 1 '| average |' fit-ep --method vsm rows.tsv
    refuses 1 'measure | fit-ep' fit-ep --method joint free.tsv
    refuses 1 'too few' fit-ep --method vsm free.tsv
    refuses 1 "no column 'phibar_err'" fit-ep --method vsm <<<$'source phibar\n0.1 0.5'
    refuses 1 'No such file' average missing.tsv
}

@test "-o leaves the old table when the new one fails, and may name an input" {
    make_inputs
    echo old >out.tsv
    run -1 average -o out.tsv run.cfg
    [[ $(cat out.tsv) == old && $(echo out.tsv*) == out.tsv ]]
    average -o rows.tsv rows.tsv
    [[ $(cell n <rows.tsv) == 3000 ]]
}

@test "a terminal gets a readable table, and no binary" {
    make_inputs
    run script -qec 'average rows.tsv' /dev/null
    [[ $output =~ chi\ +[0-9]\.[0-9]+\([0-9]+\) && $output != *_err* && $output != *_corr* ]]
    run -2 script -qec 'hmc-gen --m2 1 --lambda 1' /dev/null
    [[ $output == *binary* ]]
}

@test "lists give every combination, and parameters read back equal" {
    hmc-gen --size 2 --m2 0.1:0.3:0.1 --lambda 0.30000000000000004,1 -n 1 -q | cfg-info >a.tsv
    [[ $(rows a.tsv | wc -l) == 7 ]]
    grep -q $'\t0.3\t0.30000000000000004\t' a.tsv
}

@test "other conventions map to ours" {
    [[ $(lpt2loop --convention quarter --m2 1 --lambda 0.5 --loops 0 | cell lambda) == 3 ]]
    hmc-gen --size 4x4 --convention kappa --kappa 0.25 --lambda 0.125 --source 1 -n 1 -q | cfg-info >a.tsv
    holds "$(cell m2 <a.tsv) == -1 && $(cell lambda <a.tsv) == 12 && abs($(cell source <a.tsv) - sqrt(2)) < 1e-14"
    refuses 2 'goes with' hmc-gen --kappa 0.2 --lambda 1
}

@test "a lattice beyond memory is refused at once, also when a header claims it" {
    [[ -z ${PHI4_SANITIZED:-} ]] || skip 'AddressSanitizer needs the address space'
    refuses 1 memory bash -c 'ulimit -v 500000; hmc-gen --size 8000x8000 --m2 1 --lambda 1'
    refuses 1 memory bash -c 'ulimit -v 500000; lpt2loop --size 8000x8000 --m2 1 --lambda 1'
    refuses 1 memory bash -c "ulimit -v 500000; measure $FIXTURES/malformed/huge-lattice.cfg"
}

@test "memory does not grow with the run" {
    [[ -z ${PHI4_SANITIZED:-} ]] || skip 'AddressSanitizer needs the address space'
    (ulimit -v 40000 && hmc-gen "${WEAK[@]}" -n 300000 --threads 1 | measure | tail -n 1) >last
    [[ $(cut -f 7 last) == 18750 ]]
}

@test "plot-table draws, and keeps names as text" {
    # shellcheck disable=SC2016 # the point is that nothing expands it
    local name='y`touch${IFS}hacked`'\''_@x'
    printf 'x\t%s\t%s_err\n1\t2\t0.1\n2\t3\t0.2\n' "$name" "$name" >a.tsv
    plot-table -x x -y "$name" a.tsv -o "it's.svg"
    grep -q 'touch.*hacked' "it's.svg"
    [[ ! -e hacked && $(plot-table -x x -y "$name" a.tsv) == *'+---'* ]]
    refuses 1 "no column 'z'" plot-table -x x -y z a.tsv
    for name in "U''" "'''U" 'a\b\140'; do
        printf 'x\t%s\n1\t2\n2\t3\n' "$name" | plot-table -x x -y "$name" -o a.svg
        grep -qF ">$name<" a.svg
    done
}
