#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# table NAME VALUE ERROR: 120 rows with unit pulls about 0, of which the first has these cells.
table() {
    printf 'row\t%s\t%s_err\n0\t%s\t%s\n' "$1" "$1" "$2" "$3"
    for row in {1..119}; do printf '%d\t%d\t1\n' "$row" $((row % 2 * 2 - 1)); done
}

# Each line compares a.tsv's x with 0, or with good.tsv's.
comparisons() {
    cat <<'END'
cell x row=0 <a.tsv && cell x_err row=0 <a.tsv
holds "abs($(cell x row=0 <a.tsv)) < 4 && abs($(cell x_err row=0 <a.tsv) - 1) < 4"
agrees a.tsv row=0 x 0 0 2
agrees good.tsv row=0 x "$(cell x row=0 <a.tsv)" "$(cell x_err row=0 <a.tsv)" 2
agree a.tsv row=0 good.tsv row=0 x 2
agree good.tsv row=0 a.tsv row=0 x 2
REFERENCE=. matches_row a.tsv row=0 good row=0 x 2
REFERENCE=. matches_row good.tsv row=0 a row=0 x 2
unit_pulls a.tsv '' x 0 2
END
}

@test "every helper passes sound cells, and fails on a missing column, an empty cell and nan" {
    table x 0 1 | tee good.tsv >a.tsv
    while read -r comparison; do
        eval "$comparison"
    done < <(comparisons)
    for cells in 'y,0,1' 'x,,1' 'x,0,' 'x,nan,1' 'x,0,nan' 'x,-nan,1'; do
        IFS=, read -r name value error <<<"$cells"
        table "$name" "$value" "$error" >a.tsv
        while read -r comparison; do
            [[ $cells == x,-nan,1 && $comparison == cell* ]] || run ! eval "$comparison"
        done < <(comparisons)
    done
}

@test "holds takes no word, empty argument or missing reference for a number" {
    holds 'abs(-1e-3) < sqrt(4)'
    for condition in 'abs() < 4' 'abs( ) < 4' 'abs(inf) < 4' 'abs(legendre) < 4' "abs($(exact 7 chi 0)) < 4" ''; do
        run ! holds "$condition"
    done
    table x 0 1 >a.tsv
    run ! unit_pulls a.tsv '' x '' 2
}
