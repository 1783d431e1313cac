#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# The page's commands must print what it shows.
check_page() {
    ln -sfn "$ROOT/docs" docs
    PATH=$(dirname "$(python -c 'import sys; print(sys.executable)')"):$PATH python "$ROOT/tests/project/pages.py" "$ROOT/$1"
}

@test "README.md shows what its commands print" {
    check_page README.md
    [[ -s potential.png ]]
}

@test "docs/guides/coupling.md shows what its commands print" {
    check_page docs/guides/coupling.md
}

@test "docs/guides/double-well.md shows what its commands print" {
    check_page docs/guides/double-well.md
    [[ -s double-well.png ]]
}

@test "docs/guides/first-order.md shows what its commands print" {
    check_page docs/guides/first-order.md
    [[ -s three-wells.png && -s false-vacuum.png ]]
}

@test "docs/guides/critical-point.md shows what its commands print" {
    check_page docs/guides/critical-point.md
    [[ -s crossing.png ]]
}

@test "docs/guides/continuum.md shows what its commands print" {
    check_page docs/guides/continuum.md
    [[ -s continuum.png ]]
}

@test "docs/guides/finite-temperature.md shows what its commands print" {
    check_page docs/guides/finite-temperature.md
    [[ -s thermal.png ]]
}

@test "docs/guides/judging.md shows what its commands print" {
    check_page docs/guides/judging.md
    [[ -s judged.png ]]
}

@test "docs/guides/cluster.md shows what its commands print" {
    check_page docs/guides/cluster.md
}

@test "docs/guides/swapping.md shows what its commands print" {
    check_page docs/guides/swapping.md
}

@test "docs/reference/conventions.md shows what its commands print" {
    check_page docs/reference/conventions.md
}

@test "docs/reference/averages.md, extrapolate.md and tables.md show what their commands print" {
    check_page docs/reference/extrapolate.md
    check_page docs/reference/averages.md
    check_page docs/reference/tables.md
}

@test "docs/reference/series.md shows what its commands print" {
    check_page docs/reference/series.md
}

@test "every warning is explained in the manual" {
    python "$ROOT/tests/project/warnings_listed.py" "$ROOT"
}

@test "every column is defined in the manual, and in the table of columns" {
    local theory=(--size 4x4 --m2 0.5 --lambda 1) name
    cluster-gen "${theory[@]}" --multicanonical --seed 1 -q -o run.cfg
    measure --sixth-power --clusters --correlator --propagator run.cfg >rows.tsv
    {
        for command in cat average histogram 'reweight --m2 0.51' 'fit-ep --method joint --explain U4' 'fit-ep --method joint --curve' 'fit-ep --method joint --wells' find-coexistence; do
            $command <rows.tsv | sed -n 1p
        done
        cfg-info run.cfg | sed -n 1p
        continuum-ep --dimensions 1 --m2 1 --lambda 1 --of U2 -q | sed -n 1p
        bare-couplings --dimensions 1 --m2 1 --lambda 1 --length 1 --extents 4 | sed -n 1p
        bare-couplings --inverse "${theory[@]}" | sed -n 1p
        lpt2loop "${theory[@]}" | sed -n 1p
        free-energy "${theory[@]}" | sed -n 1p
        tune-mass --size 4x4 --lambda 1 --xi 1 --tolerance 0.1 | sed -n 1p
        sc-expand --lambda 1 --xi 1 | sed -n 1p
        sc-expand --lambda 1 --m2 1 --coefficients | sed -n 1p
        cluster-gen "${theory[@]}" --seed 2 -q | cfg-judge | sed -n 1p
    } | tr '\t' '\n' | sed -E '/_corr$/d; s/_(err|tau)$//; s/^(corr|m_eff)_[0-9]+$/\1_T/; s/^prop_[0-9]+$/prop_K/' | sort -u >names
    [[ $(wc -l <names) -gt 60 ]]
    while read -r name; do
        grep -qF "\`$name\`" "$ROOT/docs/reference/columns.md" || echo "$name"
    done <names >missing
    cat missing
    [[ ! -s missing ]]
    sed -E 's/_[TK]$/_#/' names | while read -r name; do
        grep -qF "{\"$name\", .role" "$ROOT/lib/lattice/columns.c" || echo "$name"
    done >unknown
    cat unknown
    [[ ! -s unknown ]]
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

@test "the pages link only to files and headings that exist" {
    cd "$ROOT"
    grep -roE --include='*.md' '\]\([^):]*\)|src="[^"]*"' README.md docs | sed -E 's/:(\]\(|src=")/ /; s/.$//' | while read -r page link; do
        target=$(dirname "$page")/${link%%#*}
        [[ $link != '#'* ]] || target=$page
        [[ -e $target ]] || { echo "$page: $link" && exit 1; }
        [[ $link != *'#'* ]] || sed -nE 's/^#+ //p' "$target" | tr -d '`:,' | tr 'A-Z ' 'a-z-' | grep -Fx -- "${link#*#}" >/dev/null ||
            { echo "$page: $link" && exit 1; }
    done
}
