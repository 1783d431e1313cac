#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# same_series ROWS REFERENCE: standard input has the reference's last three columns, to 1e-10.
same_series() {
    pick '' 'chi mu2 chi4' | tail -n "$1" | paste - <(tail -n "$1" "$2") | awk -v rows="$1" '
        { for (i = 1; i <= 3; i++) if (!(($i - $(NF - 3 + i)) ^ 2 <= 1e-20 * $i ^ 2) || NF < 8) exit 1 }
        END { if (NR != rows) exit 1 }'
}

# covers FILE COLUMN VALUE ROUNDING BOUND: the spread reaches the exact value, and is below BOUND.
covers() {
    local ours error
    ours=$(cell "$2" <"$1") && error=$(cell "$2_err" <"$1") || return
    holds "abs($ours - ($3)) <= $error + $4 && $error < $5"
}

@test "sc-expand derives the reference coefficients, in two to four dimensions" {
    sc-expand --coefficients --lambda inf,24 --m2 -3.6 --order 8 | same_series 18 "$REFERENCE/hopping-series.tsv"
    sc-expand --coefficients --lambda 24 --m2 -3.6 --order 14 | same_series 6 "$REFERENCE/finite-lattice-series.tsv"
    for d in 3 4; do
        pick dimensions=$d <"$REFERENCE/ising-series.tsv" >ising.tsv
        sc-expand --coefficients --lambda inf --dimensions $d | same_series 11 ising.tsv
    done
}

@test "narrow peaks give the Ising series" {
    # Peaks at +-1 need m2 = -lambda/6 - 4.
    peaks=$(sc-expand --coefficients --lambda 6e12 --m2 -1000000000004 --order 8 | cell chi4 order=8)
    holds "abs($peaks / -2074845.63809 - 1) < 1e-9"
}

@test "the paper's extrapolant has its known values, and nears the chain's limit of 6" {
    holds "abs($(sc-expand --method bender --lambda inf --xi inf | cell g) - 14.7904) < 1e-4"
    holds "abs($(sc-expand --method bender --lambda 10 --xi 3.6 | cell g) - 14.127) < 1e-3"
    holds "abs($(sc-expand --method bender --lambda inf --xi inf --dimensions 1 | cell g) - 6) < 0.02"
    for d in 3 4; do
        sc-expand --lambda inf --xi 0.4 --dimensions $d >a.tsv
        holds "abs($(sc-expand --method bender --lambda inf --xi 0.4 --dimensions $d | cell g) / $(cell g <a.tsv) - 1) < 0.01"
    done
}

@test "the errors cover the exact values of the plane and of the chain" {
    while read -r m2 lambda U2 U4; do
        sc-expand --m2 "$m2" --lambda "$lambda" >a.tsv 2>note
        covers a.tsv U2 "$U2" "1e-6 * $U2" "0.05 * $U2"
        covers a.tsv U4 "$U4" "3e-6 * $U4" "0.12 * $U4"
        [[ ! -s note || $lambda == 6 ]]
    done < <(pick phase=symmetric 'm2 lambda U2 U4' <"$REFERENCE/infinite-lattice.tsv" | tail -n +2)
    while read -r m2 lambda xi U2 U4; do
        sc-expand --m2 "$m2" --lambda "$lambda" --dimensions 1 >a.tsv
        covers a.tsv xi "$xi" 1e-7 "0.01 * $xi"
        covers a.tsv U2 "$U2" 1e-7 "0.003 * $U2"
        covers a.tsv U4 "$U4" "2e-6 * $U4" "0.02 * $U4"
    done < <(rows "$REFERENCE/infinite-chain.tsv" | tail -n +2)
}

@test "the sums agree with independent Monte Carlo on the plane, and cover the Ising limit at order 12" {
    while read -r _ m2 lambda _ _ xi _ g _; do
        sc-expand --m2 "$m2" --lambda "$lambda" >a.tsv
        holds "abs($(cell g <a.tsv) / $g - 1) < 0.04 && abs($(cell xi <a.tsv) / $xi - 1) < 0.04"
        sc-expand --xi "$xi" --lambda "$lambda" >a.tsv
        holds "abs($(cell g <a.tsv) / $g - 1) < 0.04 && abs($(cell m2 <a.tsv) / $m2 - 1) < 0.02"
    done < <(grep '^32x32' "$REFERENCE/strong-coupling.tsv")
    sc-expand --lambda inf --xi inf --order 12 >a.tsv
    holds "abs($(cell g <a.tsv) - 14.697) < $(cell g_err <a.tsv) && $(cell g_err <a.tsv) < 0.3"
}

@test "the mass for a correlation length gives that length" {
    for d in 1 2 3 4; do
        sc-expand --xi 1.5 --lambda 30 --dimensions $d >a.tsv
        holds "abs($(sc-expand --m2 "$(cell m2 <a.tsv)" --lambda 30 --dimensions $d | cell xi) - 1.5) < 1e-6"
    done
    holds "abs($(sc-expand --xi 1000 --lambda 0 --dimensions 4 | cell m2) - 1e-6) < 1e-12"
}

@test "the critical point and its universal coupling are the published ones" {
    sc-expand --lambda inf --xi inf --convention kappa >a.tsv
    covers a.tsv g 14.697 0 0.1
    covers a.tsv critical_kappa 'log(1 + sqrt(2)) / 4' 0 1e-4
    sc-expand --lambda 1 --m2 0 --convention quarter >a.tsv
    covers a.tsv critical_m2 -1.27247 0 0.01
    sc-expand --lambda 1.1 --xi inf --convention kappa --dimensions 3 >a.tsv
    covers a.tsv g 23.5 0 '0.03 * 23.5'
    covers a.tsv kappa '0.3750966 / 2' 0 5e-5
    # Lundow and Markstrom, arXiv:1202.3031
    sc-expand --lambda inf --xi inf --convention kappa --dimensions 4 >a.tsv
    covers a.tsv kappa '0.1496947 / 2' 0 3e-4
}

@test "the error of g changes smoothly with lambda" {
    sc-expand --xi 3.6 --lambda 10,12,14,17,20,24,29,35,42,50,60,72,86,100 | pick '' g_err |
        awk 'NR > 2 && ($1 > 2 * last || last > 2 * $1) { exit 1 } { last = $1 } END { if (NR != 15) exit 1 }'
}

@test "the series agree with Monte Carlo in three dimensions" {
    sc-expand --m2 -38 --lambda 1000 --dimensions 3 >series.tsv
    cluster-gen --size 8x8x8 --m2 -38 --lambda 1000 --source 0:0.9:0.1 -n 8000 --seed 1 | measure --clusters | fit-ep --method joint >a.tsv
    agree series.tsv '' a.tsv potential=legendre U2 0.007
    agree series.tsv '' a.tsv potential=legendre g 2.8
}

@test "sc-expand refuses what it cannot do" {
    refuses 1 'critical line' sc-expand --m2 -3 --lambda 10
    refuses 1 'one dimension has none' sc-expand --xi inf --lambda 10 --dimensions 1
    refuses 2 'does not confine' sc-expand --m2 -1 --lambda 0
    refuses 2 'does not confine' sc-expand --coefficients --m2 1,-10 --lambda 0
    refuses 2 'at most 14' sc-expand --xi 3 --lambda 10 --order 15
    refuses 2 disagree sc-expand --xi 3 --lambda 10 --size 8x8x8 --dimensions 2
}
