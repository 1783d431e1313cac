#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# The page's commands must print what it shows.
check_page() {
    ln -sfn "$ROOT/docs" docs
    PATH=$(dirname "$(python -c 'import sys; print(sys.executable)')"):$PATH python "$ROOT/tests/release/pages.py" "$ROOT/$1"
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
    [[ -s thermal.png && -s centroid.png ]]
}

@test "docs/guides/latent-heat.md shows what its commands print" {
    check_page docs/guides/latent-heat.md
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
