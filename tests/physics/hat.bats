#!/usr/bin/env bats
# The potential of a field with several components.
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# The third chain of vector-chains.tsv.
CHAIN=(--size 6 --m2 -3 --lambda 6 --components 4 -q --seed 1)
CUBE=(--m2 -4.5 --lambda 24 --components 2 -q --seed 1)

exact() {
    cell "$1" 'size=6 components=4' <"$REFERENCE/vector-chains.tsv"
}

# is_exact FILE BOUND: the Legendre row, with this bound on the error of U2.
is_exact() {
    agrees "$1" potential=legendre U2 "$(exact U2)" 0 "$2"
    agrees "$1" potential=legendre U4 "$(exact U4)" 0 "20 * $2"
    agrees "$1" potential=legendre Z "$(exact Z)" 0 0.02
}

@test "all four methods give the exact chain" {
    cluster-gen "${CHAIN[@]}" --source 0:1.2:0.15 -n 16000 | measure >rows.tsv
    average -q rows.tsv | fit-ep --method vsm >vsm.tsv
    is_exact vsm.tsv 0.002
    histogram rows.tsv | fit-ep --method cep1 >cep1.tsv
    is_exact cep1.tsv 0.002
    fit-ep --method joint rows.tsv >joint.tsv
    is_exact joint.tsv 0.001
    constrain-gen "${CHAIN[@]}" --phibar 0:3:0.15 -n 8000 | measure | average -q | fit-ep --method cep2 >cep2.tsv
    is_exact cep2.tsv 0.001
}

@test "a few far sources add little to what the run without one knows of U4" {
    cluster-gen --size 6 --m2 -4 --lambda 5 --components 8 --source 0:1.5:0.3 -n 4000 -q --seed 1 | measure | average -q >a.tsv
    fit-ep --method vsm a.tsv >vsm.tsv
    agrees vsm.tsv '' U4 0.6617254 0 0.007
    holds "$(cell U4_err <vsm.tsv) > 0.8 * $(cell U4_err source=0 <a.tsv)"
}

@test "the constraint potential is the radial one, and the Legendre curve is the equation of state" {
    cluster-gen "${CHAIN[@]}" --multicanonical -n 300000 | measure >rows.tsv
    fit-ep --method joint --wells rows.tsv >wells.tsv
    agrees wells.tsv '' phi0 "$(exact ring_phi0)" 1e-4 0.005
    agrees wells.tsv '' U2 "$(exact ring_U2)" 1e-4 0.015
    fit-ep --method joint --at "$(exact phibar)" rows.tsv >at.tsv
    agrees at.tsv potential=legendre U1 "$(exact at_source)" 0 0.001
}

@test "auto-ep gives the chain, beside one with a single component, and the depth of its hat" {
    auto-ep --size 6 --m2 -3 --lambda 6 --components 1,4 -q --precision 0.02 >a.tsv
    [[ $(grep -c ^size a.tsv) == 1 ]]
    pick components=4 'potential U2 U2_err U4 U4_err Z Z_err' <a.tsv >b.tsv
    is_exact b.tsv 0.002
    [[ $(cell stiffness 'components=1 potential=legendre' <a.tsv) == nan ]]
    auto-ep "${CHAIN[@]}" --of barrier >c.tsv
    agrees c.tsv potential=constraint barrier "6 * $(exact ring_depth)" 1e-4 0.015
}

@test "on a ring the stiffness is the response to a twist, and the Legendre row is nan" {
    cluster-gen "${CUBE[@]}" --size 6x6x6 -n 30000 -o a.cfg
    measure a.cfg | fit-ep --method joint >a.tsv 2>log
    grep -q Goldstone log
    [[ $(cell phase potential=legendre <a.tsv) == broken && $(cell U2 potential=legendre <a.tsv) == nan ]]
    cfg-convert --to npy a.cfg -o a.npy
    local twist error
    read -r twist error < <(python "$ROOT/tests/studies/twist.py" a.npy)
    agrees a.tsv potential=constraint stiffness "$twist" "$error + 0.002" 0.002 # they differ by 1/V
}

@test "the mean radius falls with the box as that stiffness says, and extrapolate knows the power" {
    cluster-gen "${CUBE[@]}" --size 12x12x12,20x20x20 -n 8000 --chains 8 | measure | average -q >a.tsv
    local small
    small=$(cell abs_phibar size=12x12x12 <a.tsv)
    agrees a.tsv size=20x20x20 abs_phibar "$small - 0.753 * 0.225785 / (2 * 0.607) * (1 / 12 - 1 / 20)" 0.0002 0.0002
    printf 'size components phi0 phi0_err\n8x8x8 3 1.125 1e-4\n10x10x10 3 1.1 1e-4\n20x20x20 3 1.05 1e-4\n' | extrapolate --column phi0 >b.tsv
    agrees b.tsv power=1 phi0 1 0 0.001
    printf 'size components phi0 phi0_err\n4x4x4x4 3 1.0625 1e-4\n5x5x5x5 3 1.04 1e-4\n10x10x10x10 3 1.01 1e-4\n' | extrapolate --column phi0 >c.tsv
    agrees c.tsv power=2 phi0 1 0 0.001
    printf 'size components phase U2 U2_err\n8x8x8 3 broken 1.2 0.01\n16x16x16 3 broken 1.1 0.01\n' |
        extrapolate --column U2 --power 1 2>log >/dev/null
    grep -q Goldstone log
}

@test "two loops give the ring at weak coupling, in three and four dimensions" {
    local size theory column
    for size in 6x6x6 4x4x4x4; do
        theory=(--size "$size" --m2 -0.5 --lambda 0.1 --components 3 --potential constraint)
        lpt2loop "${theory[@]}" >loops.tsv
        auto-ep "${theory[@]}" -q --of U2 --precision 0.0003 >a.tsv
        for column in phi0 U2 stiffness; do # the third loop is near 1e-5
            agrees a.tsv '' "$column" "$(cell "$column" <loops.tsv)" "2e-5 * $(cell "$column" <loops.tsv)" 0.005
        done
    done
}

@test "the series give exact chains" {
    python "$ROOT/tests/studies/vector_chains.py" 8 1 0.02 0.01 4 0.1 >weak.tsv
    python "$ROOT/tests/studies/vector_chains.py" 60 -12 60 0 4 0.1 >strong.tsv
    sc-expand --dimensions 1 --m2 -12 --lambda 60 --components 4 >hopping.tsv
    agrees hopping.tsv '' U2 "$(cell U2 <strong.tsv)" 1e-7 1e-6
    agrees hopping.tsv '' U4 "$(cell U4 <strong.tsv)" 1e-7 1e-5
    for scheme in bare renormalised; do
        lpt2loop --size 8 --m2 1 --lambda 0.02 --sextic 0.01 --components 4 --scheme "$scheme" >loops.tsv
        holds "abs($(cell U2 <loops.tsv) - $(cell U2 <weak.tsv)) < 3e-5 && abs($(cell U4 <loops.tsv) - $(cell U4 <weak.tsv)) < 3e-4"
    done
    sc-expand --dimensions 3 --convention kappa --lambda 2.1 --components 2 --xi inf >critical.tsv
    agrees critical.tsv '' kappa 0.25457515 0 1e-4
    agrees critical.tsv '' g 21.16 0.05 0.7
}

@test "the continuum agrees with its two loops at weak coupling, and the matching has an inverse" {
    local theory=(--dimensions 2 --m2 1 --lambda 1 --scale 0.5 --components 3)
    continuum-ep "${theory[@]}" --loops 2 >loops.tsv
    continuum-ep "${theory[@]}" --of U2 --precision 0.002 --budget 20 -q >a.tsv
    agrees a.tsv components=3 U2 "$(cell U2 <loops.tsv)" 0.0005 0.002
    bare-couplings "${theory[@]}" --length 6 --extents 48 | lpt2loop --theories - --scheme renormalised --phase symmetric | physical-units >b.tsv
    holds "abs($(cell U2 <b.tsv) - $(cell U2 <loops.tsv)) < 0.002 && $(cell m2 <b.tsv) == 1 && $(cell lambda <b.tsv) == 1"
}

# One loop moves phi0^2 from 6|m2|/lambda by 3M/4 pi, with M^2 = 2|m2|; the second adds about 0.002 to phi0.
@test "continuum-ep gives an ordered field its phi0 and stiffness, and says why it has no more" {
    local theory=(--dimensions 3 --m2 -1 --lambda 1 --scale 3 --components 3 -q) squared
    squared=$(calculate '6 + 3 * sqrt(2) / (4 * 3.14159265)')
    continuum-ep "${theory[@]}" --of phi0 --precision 0.002 >a.tsv
    agrees a.tsv phase=broken phi0 "sqrt($squared)" 0.002 0.005
    agrees a.tsv '' stiffness "$squared" 0.02 0.15
    refuses 1 'of phi0' continuum-ep "${theory[@]}"
    refuses 1 'Goldstone' continuum-ep "${theory[@]}" --loops 2
}

@test "a continuum curve keeps its sources apart when some runs are repeated" {
    continuum-ep --dimensions 2 --m2 1 --lambda 3 --scale 1 --components 3 -q --seed 1 --budget 5 --curve --lattices rows.tsv >a.tsv
    pick '' 'size phi0' <rows.tsv | awk 'NR > 2 && $1 == size && $2 <= phi0 { bad = 1 } { size = $1; phi0 = $2 } END { exit bad || NR != 86 }'
}
