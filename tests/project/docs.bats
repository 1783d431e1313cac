#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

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
        cluster-gen "${theory[@]}" --components 2 --source 0.1 -q | measure --sixth-power --correlator | average 2>/dev/null | sed -n 1p
        cfg-info run.cfg | sed -n 1p
        continuum-ep --dimensions 1 --m2 1 --lambda 1 --of U2 -q | sed -n 1p
        bare-couplings --dimensions 1 --m2 1 --lambda 1 --length 1 --extents 4 | sed -n 1p
        continuum-ep --dimensions 1 --m2 1 --lambda 1 --temperature 1 --wells -q 2>/dev/null | sed -n 1p
        bare-couplings --inverse "${theory[@]}" | sed -n 1p
        lpt2loop "${theory[@]}" | sed -n 1p
        free-energy "${theory[@]}" | sed -n 1p
        tune-mass --size 4x4 --lambda 1 --xi 1 --tolerance 0.1 | sed -n 1p
        sc-expand --lambda 1 --xi 1 | sed -n 1p
        sc-expand --lambda 1 --m2 1 --coefficients | sed -n 1p
        cluster-gen "${theory[@]}" --seed 2 -q | cfg-judge | sed -n 1p
    } | tr '\t' '\n' | sed -E '/_corr$/d; s/_(err|tau)$//; s/^(corr|transverse_corr|m_eff)_[0-9]+$/\1_T/; s/^prop_[0-9]+$/prop_K/' | sort -u >names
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

@test "the page of measured figures is that of its tables, and a new row replaces the one with its key" {
    cp -r "$ROOT/docs/measured" stored
    mkdir fresh
    stored/write fresh | cmp - "$ROOT/docs/reference/measured.md"
    printf 'critical\tcritical_err\tdimensions\n12.34\t0.05\t2\n' >fresh/continuum-critical.tsv
    stored/write fresh | diff - "$ROOT/docs/reference/measured.md" >changes || true
    [[ $(grep -c '^[<>] |' changes) == 2 ]]
    grep -qF '< | 2 | 1 | 12.34(5) |' changes
}
