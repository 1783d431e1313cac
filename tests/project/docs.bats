#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# Runs the sh blocks of a page. Commands that build or install are fenced as console instead.
run_page() {
    awk '/^```/ { on = $0 == "```sh"; next } on' "$ROOT/$1" >page.sh
    [[ -s page.sh ]]
    ln -s "$ROOT/docs" docs
    PATH=$(dirname "$(python -c 'import sys; print(sys.executable)')"):$PATH bash -euo pipefail page.sh >page.out 2>page.err </dev/null ||
        { cat page.err && false; }
    run ! grep warning page.err
}

@test "the README's commands run" {
    run_page README.md
    grep -q legendre page.out
}

@test "the tutorial's commands run" {
    run_page docs/tutorial.md
    [[ -s potential.png ]]
}

@test "the commands for NumPy users run" {
    run_page docs/numpy.md
    grep -q pull_virial page.out
    grep -q PASS page.err
}

@test "the commands that swap a stage run" {
    run_page docs/architecture.md
    grep -q kurtosis page.out
}

@test "the commands that take a limit run" {
    run_page docs/limits.md
    [[ -s limits.png ]]
}

@test "the commands for the series run" {
    run_page docs/series.md
    grep -q kappa_err page.out
}

@test "the generator in Python agrees with the exact values" {
    python "$ROOT/docs/examples/metropolis.py" --size 3x4 --m2 -0.4 --lambda 3 --source 0.1 -n 100000 --seed 1 | measure | average >a.tsv
    agrees a.tsv estimators=improved phibar "$(exact -0.4 phibar 0.1)" 0 0.003
}

@test "the observable in awk is taken up by average and histogram" {
    hmc-gen --size 30x30 --m2 4 --lambda 0 -n 5000 --seed 1 | measure | awk -f "$ROOT/docs/examples/kurtosis.awk" >rows.tsv
    average rows.tsv >a.tsv
    agrees a.tsv '' kurtosis '3 * 900 / 902' 0.001 0.004
    [[ $(histogram --column kurtosis --bins 1 rows.tsv | cell count block=0) == 5000 ]]
}

@test "the pages link only to files that exist" {
    cd "$ROOT"
    grep -oH '](\([^)#:]*\))' README.md docs/*.md | tr -d '])' | while IFS=':(' read -r page _ target; do
        [[ -e $(dirname "$page")/$target ]] || exit 1
    done
}
