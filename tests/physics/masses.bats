#!/usr/bin/env bats
# m_pole where nothing guarantees a gap. The exact levels of chains are from the transfer matrix.
# shellcheck disable=SC2154 # run sets stderr
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# is_bound FILE CONDITIONS LEVEL: the row is marked, a warning says so, and the level is not above the value.
is_bound() {
    grep -q '^# warning.*only an upper bound' "$1"
    holds "$(cell m_pole_is_bound "$2" <"$1") == 1 && $3 < $(cell m_pole "$2" <"$1") + 4 * $(cell m_pole_err "$2" <"$1")"
}

@test "with one level that dominates, m_pole is that level, with a source and in a well" {
    cluster-gen --size 24 --m2 0.1 --lambda 0.5 --source 0.4 -n 60000 --seed 1 -q | measure --correlator | average >a.tsv
    agrees a.tsv m_pole_is_bound=0 m_pole 0.678286 0 0.02
    cluster-gen --size 18x18 --m2 -1.15 --lambda 1 --sextic 16 -n 60000 --seed 1 -q | measure --correlator | fit-ep --method joint >b.tsv
    agrees b.tsv 'potential=legendre m_pole_is_bound=0' m_pole 1.186281 0 0.04 # from corner transfer matrices
}

@test "a level that hides in the other well makes m_pole a bound, however flat the effective mass is" {
    cluster-gen --size 40 --m2 -0.5 --lambda 0.25 --source 0.06 -n 20000 --seed 1 -q | measure --correlator | average >a.tsv
    is_bound a.tsv '' 0.388017
    grep -q 'state in the other well' a.tsv
}

@test "so do two close levels, in the continuum too" {
    continuum-ep --dimensions 1 --m2 -3.47 --lambda 9.88 --source -0.885 --of m_pole --precision 0.03 --budget 4 --seed 2 -q >a.tsv
    is_bound a.tsv '' 1.8898
    continuum-ep --dimensions 1 --m2 -11.2 --lambda 65.9 --cubic -14.6 --of m_r -q >b.tsv
    is_bound b.tsv '' 4.1294
}

@test "so does the continuum of two kinks, in a well in two dimensions" {
    auto-ep --size 32x32 --m2 -7.856 --lambda 53.31 --of m_pole --budget 1.5 --seed 2 -q >a.tsv
    is_bound a.tsv potential=legendre 0.582
    continuum-ep --dimensions 2 --m2 -0.6 --lambda 3.1 --scale 1 --of m_r --precision 0.1 -q >b.tsv
    is_bound b.tsv '' 0.850
}
