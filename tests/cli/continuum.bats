#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

CHAIN=(--dimensions 1 --m2 1 --lambda 24 --quiet)

# same FILE FILE COLUMN...: the two rows agree to rounding.
same() {
    local column
    for column in "${@:3}"; do
        holds "abs($(cell "$column" <"$1") - ($(cell "$column" <"$2"))) < 1e-8" || return
    done
}

@test "the matching of two dimensions gives the published critical points their couplings" {
    printf 'size m2 lambda\n4x4 -0.7212248 3\n4x4 -1.2724682 6\n' | bare-couplings --inverse --theories - >a.tsv
    holds "abs($(cell ratio 'lambda<3' <a.tsv) - 11.25) < 0.005"
    holds "abs($(pick '' ratio <a.tsv | tail -n 1) - 11.24) < 0.005"
}

@test "bare-couplings --inverse undoes bare-couplings, in every dimension" {
    for d in 1 2 3; do
        theory=(--dimensions "$d" --m2 -0.7 --lambda 3.1 --cubic 0.4 --source -0.2 --scale 1.7)
        bare-couplings "${theory[@]}" --match-at 0.9 --length 5 --extents 14 | bare-couplings --inverse --theories - >back.tsv
        continuum-ep "${theory[@]}" --loops 1 >given.tsv
        same back.tsv given.tsv dimensions m2 lambda cubic source
    done
    bare-couplings --dimensions 2 --m2 1 --lambda 24 --scale 1 --match-at 3 --length 8 --extents 16 | bare-couplings --inverse --theories - >back.tsv
    holds "abs($(cell ratio <back.tsv) - 4) < 1e-9"
}

@test "a theory has the same lattices at another scale, and with its field shifted" {
    local box=(--lambda 2 --length 6 --extents 12 --match-at 1)
    for d in 2 3; do
        running=$( ((d == 2)) && echo '-2 * log(3) / 4 / atan2(0, -1)' || echo '4 * log(3) / 96 / atan2(0, -1) ^ 2')
        bare-couplings --dimensions "$d" --m2 -0.5 --scale 1 "${box[@]}" >a.tsv
        bare-couplings --dimensions "$d" --m2 "$(calculate "sprintf(\"%.15g\", -0.5 + $running)")" --scale 3 "${box[@]}" >b.tsv
        # The potential at phi + 1.5 has these couplings.
        bare-couplings --dimensions "$d" --m2 1.75 --cubic 3 --source -0.375 --scale 1 "${box[@]}" >c.tsv
        same a.tsv b.tsv m2 lambda source
        same a.tsv c.tsv m2 lambda source
    done
}

@test "the lattice's two loops, in physical units, tend to the continuum's" {
    for case in '1 0.02 14 64,96,128,192' '2 0.1 14 42,56,84,112'; do
        read -r d lambda length extents <<<"$case"
        theory=(--dimensions "$d" --m2 -0.5 --lambda "$lambda" --scale 1)
        bare-couplings "${theory[@]}" --length "$length" --extents "$extents" | lpt2loop --theories - 2>/dev/null | physical-units >lattice.tsv
        continuum-ep "${theory[@]}" --loops 2 >continuum.tsv
        finest=$(pick potential=legendre phi0 <lattice.tsv | tail -n 1)
        holds "abs($finest / $(cell phi0 <continuum.tsv) - 1) < 2e-4"
    done
    holds "abs($(continuum-ep --dimensions 3 --m2 -0.5 --lambda 1 --scale 1 --loops 2 | cell phi0) - 1.7998) < 1e-4"
}

@test "physical-units rescales by dimension, and keeps the user's columns" {
    printf 'size\tm2\tlambda\tphi0\tU2\tU2_err\tm_r\tphi2\tmine\n4x4x4\t1\t1\t1\t3\t1\t2\t5\tyes\n' >row.tsv
    physical-units --spacing 0.25 --scale 1 row.tsv >a.tsv
    [[ $(pick '' 'phi0 U2 U2_err m_r mine length' <a.tsv | tail -n 1) == $'2\t48\t16\t8\tyes\t1' ]]
    [[ $(head -n 1 a.tsv) != *phi2* ]]
    [[ $(sed '1s/U2/u2/g' row.tsv | physical-units --spacing 0.25 --scale 1 | cell U2) == 48 ]]
    [[ $(printf 'M2 Lambda Cubic\n1 2 3\n' | continuum-ep --dimensions 1 --loops 1 --theories - | cell cubic) == 3 ]]
    refuses 1 'physical units already' physical-units a.tsv
    refuses 1 'needs its size, m2, lambda and spacing' physical-units row.tsv
    refuses 1 '--scale is needed' physical-units --spacing 1 row.tsv
}

@test "the continuum tools refuse what has no limit, with the reason" {
    refuses 2 'four dimensions' continuum-ep --dimensions 4 --m2 1 --lambda 1 --scale 1
    refuses 2 'four dimensions' bare-couplings --dimensions 4 --m2 1 --lambda 1 --scale 1 --length 1 --extents 4
    refuses 2 '--scale is needed' continuum-ep --dimensions 2 --m2 1 --lambda 1
    refuses 2 'no whole number' bare-couplings --dimensions 1 --m2 1 --lambda 1 --length 1 --extents 4.5
    [[ $(bare-couplings --dimensions 1 --m2 4 --lambda 1 --length 10 --extents 4 2>&1) == *'too coarse'* ]]
    refuses 1 'one and two dimensions' continuum-ep --dimensions 3 --m2 1 --lambda 1 --scale 1 --of f
    refuses 1 'has no phi0' continuum-ep "${CHAIN[@]}" --of phi0
    refuses 1 'too near its critical point' continuum-ep --dimensions 2 --m2 1 --lambda 66.6 --scale 1 --budget 3
}

@test "continuum-ep's pipe gives its lattices' rows, and its folder saves the runs" {
    for column in U2 f; do
        continuum-ep "${CHAIN[@]}" --of "$column" --precision 0.02 --keep kept --pipe >first.tsv 2>pipe.sh
        bash -o pipefail pipe.sh >piped.tsv
        agree first.tsv '' piped.tsv "$([[ $column == f ]] || echo potential=legendre)" "$column" 0.2
        before=$(cat kept/* | cksum)
        continuum-ep "${CHAIN[@]}" --of "$column" --precision 0.02 --keep kept --jobs 1 >second.tsv
        [[ $(rows first.tsv) == "$(rows second.tsv)" && $before == "$(cat kept/* | cksum)" ]]
    done
}

@test "continuum-ep says when its budget is spent" {
    run --separate-stderr continuum-ep "${CHAIN[@]}" --of U4 --precision 1e-4 --budget 1
    [[ $status == 0 && $stderr == *'budget is spent'*'--budget'* ]]
}

@test "a window that misses the crossing moves" {
    printf 'mass\tscan\n-1.15\t-1.17:-1.1299:0.005\n' >window.tsv
    # shellcheck disable=SC2016 # the pipe's own variables
    follow-crossing window.tsv m2 0.90505 'cluster-gen --size 12x12 --m2 $mass --lambda 6 -n 20000 --seed 1 -q | measure | reweight --m2 $scan' 2>/dev/null |
        find-crossing --ratio 0.90505 >a.tsv
    agrees a.tsv '' m2 -1.2947 0.0011 0.004
    [[ $(smooth-extents 'sqrt(3 / 0.06)' 16 24) == '120 175 ' && $(smooth-extents 0.5 6 8) == '6 8 ' ]]
}

@test "continuum-ep gives the best result for a budget that cannot reach the precision, and its lattices" {
    continuum-ep --dimensions 2 --m2 1 --lambda 24 --scale 1 --of U2 --precision 1e-5 --budget 2 -q --lattices lattices.tsv >a.tsv
    [[ $(cell doubts <a.tsv) == *precision* ]]
    holds "$(cell U2_err <a.tsv) < 0.1 * $(cell U2 <a.tsv)"
    [[ $(rows lattices.tsv | wc -l) == 6 ]]
    pick '' 'spacing bare_lambda' <lattices.tsv | awk 'NR > 1 && ($2 < 24 * $1 ^ 2 || $2 > 36 * $1 ^ 2) { exit 1 }'
}

@test "a folder of release 1.2 goes on" {
    cp -r "$FIXTURES/keep-continuum" kept
    local theory=(--dimensions 1 --m2 1 --lambda 0.3 --keep kept -q)
    continuum-ep "${theory[@]}" --of U4 --precision 0.02 --pipe >a.tsv 2>pipe.sh
    grep -q -e '--phibar 0:4.4:1.1' pipe.sh
    agrees a.tsv '' U4 0.27297 0.0016 0.005 # what that release gave
    continuum-ep "${theory[@]}" --of f --precision 0.05 >b.tsv
    agrees b.tsv '' f 0.508273 0.0001 0.002
    for file in "$FIXTURES"/keep-continuum/*; do
        cmp "$file" "kept/${file##*/}"
    done
}

@test "a finer precision, or a tiny budget, goes on from the lattices of a kept folder" {
    local call=(continuum-ep --dimensions 1 --m2 0.5 --lambda 5 --keep kept -q)
    "${call[@]}" --precision 0.03 >first.tsv
    "${call[@]}" --precision 0.02 --budget 0.05 >second.tsv
    [[ $(cell length <first.tsv) == "$(cell length <second.tsv)" ]]
    holds "$(cell lambda_r_err <second.tsv) <= $(cell lambda_r_err <first.tsv)"
}

@test "the continuum's loops warn where they do not converge" {
    [[ $(continuum-ep --dimensions 1 --m2 0.5 --lambda 5 --loops 2 | cell doubts) == results ]]
    [[ $(continuum-ep --dimensions 1 --m2 1 --lambda 0.1 --loops 2 | cell doubts) == none ]]
}

@test "a temperature fixes the spacing, and comes back with the physical units" {
    bare-couplings --dimensions 2 --m2 1 --lambda 0.1 --scale 1 --temperature 0.5,1 --length 8 --extents 4,6,8 >lattices.tsv
    [[ $(cell spacing 'size=4x16' <lattices.tsv) == 0.5 ]]
    lpt2loop --theories lattices.tsv | physical-units >a.tsv
    [[ $(cell temperature 'size=6x48 potential=legendre' <a.tsv) == 1 ]]
    run ! grep given <(rows a.tsv)
    continuum-ep --dimensions 2 --m2 1 --lambda 0.1 --scale 1 --temperature 1 --loops 1 >loop.tsv
    holds "abs($(cell U2 'size=8x64 potential=legendre' <a.tsv) - $(cell U2 <loop.tsv)) < 4e-4"
    lpt2loop --size 4x32 --m2 0.06 --lambda 0.01 >row.tsv
    [[ $(physical-units --temperature 0.5 --scale 1 row.tsv | cell spacing potential=legendre) == 0.5 ]]
    refuses 1 'not at --temperature' physical-units --spacing 0.25 --temperature 0.5,2 --scale 1 row.tsv
}

@test "a column of temperatures is the user's, unless --temperatures names it" {
    printf 'temperature m2\n2 1\n' >scan.tsv
    local rest=(--dimensions 1 --lambda 0.01 --loops 1)
    continuum-ep --m2 1 "${rest[@]}" >cold.tsv
    continuum-ep --m2 1 --temperature 2 "${rest[@]}" >hot.tsv
    continuum-ep --theories scan.tsv "${rest[@]}" >label.tsv 2>messages
    grep -q 'does not set --temperature' messages
    same label.tsv cold.tsv U2
    [[ $(continuum-ep --theories scan.tsv --temperatures temperature "${rest[@]}" 2>&1 | rows) == "$(rows hot.tsv)" ]]
    # Nothing marks it in lattice units.
    [[ $(lpt2loop --theories scan.tsv --size 4 --lambda 0.1 | rows | head -n 1) != *as_given* ]]
}

@test "what a temperature or a false vacuum cannot have is refused" {
    refuses 1 'only one loop' continuum-ep "${CHAIN[@]}" --temperature 1 --loops 2
    refuses 1 'no screening mass' continuum-ep "${CHAIN[@]}" --temperature 1 --of m_pole
    refuses 2 'only in one dimension' continuum-ep "${CHAIN[@]}" --curve --potential constraint
    refuses 2 'no single well' continuum-ep "${CHAIN[@]}" --components 2 --wells
    refuses 2 'draws one theory' continuum-ep "${CHAIN[@]}" --temperature 1,2 --source 0,1 --plot a.png
    local kinks=(--dimensions 2 --m2 -0.5 --lambda 2 --scale 1 --budget 2)
    refuses 1 'screening mass is too small' continuum-ep "${kinks[@]}" --temperature 0.05
    refuses 1 'kinks are too common' continuum-ep "${kinks[@]}" --temperature 0.5 --phase broken
}

@test "average --false-vacuum counts the rows that have left it" {
    local run=(hmc-gen -q --size 16x16 --m2 -2 --lambda 6 --start -1 -n 2000 --seed 1)
    "${run[@]}" --source 0.01 | measure | average --false-vacuum >a.tsv
    [[ $(cell escaped <a.tsv) == 0 && $(cell doubts <a.tsv) != *results* ]]
    "${run[@]}" --source 1 | measure | average --false-vacuum >a.tsv 2>messages
    [[ $(cell escaped <a.tsv) == 2000 ]]
    grep -q 'have left the false vacuum' messages
}
