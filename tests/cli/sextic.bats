#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

SEXTIC=(--size 3x4 --m2 0.9 --lambda -4 --sextic 10)

@test "a sextic stream is of version 3, and a quartic one is unchanged by --sextic 0" {
    hmc-gen -q "${SEXTIC[@]}" -n 16 --seed 1 -o a.cfg
    [[ $(head -n 1 a.cfg) == 'phi4-stream 3' ]]
    grep -aqx '!sextic 10' a.cfg
    hmc-gen "${SMALL[@]}" --sextic 0 -n 16 --seed 1 -o b.cfg
    [[ $(head -n 1 b.cfg) == 'phi4-stream 1' ]]
    cmp <(measure b.cfg | rows) <(hmc-gen "${SMALL[@]}" -n 16 --seed 1 | measure | rows)
    [[ $(measure b.cfg | sed -n 1p) != *phi6* && $(measure a.cfg | sed -n 1p) == *sextic*phi6*g_min_cross5 ]]
}

@test "stored streams of version 3 give their stored rows, and resume" {
    cmp <(measure "$FIXTURES"/v3/{plain,multicanonical}.cfg | rows) <(rows "$FIXTURES/v3/rows.tsv")
    cp "$FIXTURES/v3/multicanonical.cfg" run.cfg
    cluster-gen -q --resume run.cfg -n 40 2>/dev/null
    [[ $(cfg-info run.cfg | cell n 'sextic=10 weighted=1') == 40 ]]
}

@test "an array keeps its sixth power on the way out and back" {
    hmc-gen -q "${SEXTIC[@]}" -n 50 --chains 1 --seed 1 -o a.cfg
    cfg-convert --to npy a.cfg -o a.npy
    cmp <(cfg-convert --from npy "${SEXTIC[@]}" a.npy | measure | pick '' 'sextic action') <(measure a.cfg | pick '' 'sextic action')
    refuses 1 'standard one' cfg-convert --to text --convention flow a.cfg
}

@test "a list and a table may mix quartic and sextic theories" {
    hmc-gen "${SMALL[@]}" --sextic 0,5 -n 2000 --seed 1 | measure | average >a.tsv
    holds "$(cell phi2 sextic=5 <a.tsv) < $(cell phi2 sextic=0 <a.tsv)"
    [[ $(grep -c '^size' a.tsv) == 1 ]]
    for command in lpt2loop sc-expand free-energy 'auto-ep -q --of U2 --potential legendre'; do
        [[ $($command --size 2x2 --m2 2 --lambda 0 --sextic 0,1 --columns sextic 2>/dev/null | rows | paste -sd ' ') == 'sextic 0 1' ]]
    done
    printf 'size m2 lambda sextic\n4x4 1 1 0\n4x4 1 -1 5\n' | lpt2loop --loops 0 --theories - >b.tsv
    [[ $(pick '' 'U4 U6' <b.tsv | tail -n +2 | paste -s | tr '\t' ' ') == '1 0 -1 5' ]]
}

@test "an unbounded action is refused, and so is a sixth power where it has no meaning" {
    for tool in hmc-gen auto-ep free-energy lpt2loop sc-expand; do
        refuses 2 'needs a positive sextic' $tool --m2 1 --lambda -1
        refuses 2 'sextic must not be negative' $tool --m2 1 --lambda 1 --sextic -1
        refuses 2 'standard one' $tool --m2 1 --lambda 1 --sextic 1 --convention flow
    done
    refuses 2 'needs a positive sextic' tune-mass --lambda -1 --xi 1
    refuses 2 counterterms continuum-ep --dimensions 1 --m2 1 --lambda 1 --sextic 1
    refuses 2 counterterms bare-couplings --dimensions 1 --m2 1 --lambda 1 --sextic 1 --length 4 --extents 8
    refuses 2 'for the quartic' sc-expand --method bender --xi 1 --lambda 1 --sextic 1
    hmc-gen -q "${SEXTIC[@]}" -n 50 --seed 1 | measure >rows.tsv
    refuses 1 counterterms physical-units --spacing 0.5 --scale 1 rows.tsv
    refuses 1 'standard one' convert-table --convention flow rows.tsv
    refuses 2 convex fit-ep --method vsm --wells rows.tsv
    refuses 2 'goes with --wells' auto-ep --m2 1 --lambda 1 --of weight
}

@test "a misspelt column of a coupling is named, and loops that may cancel by chance are doubted" {
    for name in sextik eta; do
        printf 'size m2 lambda %s\n8x8 1 0.2 30\n' $name | lpt2loop --theories - 2>&1 >/dev/null | grep "'$name'.*did you mean 'sextic'"
    done
    [[ -z $(printf 'size m2 lambda m3 label\n8x8 1 0.2 30 a\n' | lpt2loop --theories - 2>&1 >/dev/null) ]]
    lpt2loop --size 16x16 --m2 2.2 --lambda -9 --sextic 30 2>&1 >/dev/null | grep 'may cancel by chance'
}
