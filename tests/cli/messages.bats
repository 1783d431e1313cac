#!/usr/bin/env bats
# shellcheck disable=SC2154 # run sets stderr and stderr_lines
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

@test "a repeated warning is given once with a count, and the table's comments keep each" {
    hmc-gen "${SMALL[@]}" --source 0:1.9:0.1 -n 30 --chains 1 --seed 1 | measure >rows.tsv
    run --separate-stderr average rows.tsv -o a.tsv
    [[ $(grep -c 'too short' <<<"$stderr") == 1 && $stderr == *'(and 19 more like it)'* ]]
    [[ $(grep -c '^# warning: .*too short' a.tsv) == 20 && $(rows a.tsv | wc -l) == 21 ]]
    run --separate-stderr lpt2loop --m2 0.1 --lambda 1:5:1
    [[ $(grep -c 'last loop' <<<"$stderr") == 1 && $stderr == *'(and 4 more like it)'* ]]
}

# carries_on COLUMN 'VALUES' COMMAND...: it fails, and yet writes a whole table with these rows.
carries_on() {
    run -1 --separate-stderr "${@:3}" -o a.tsv
    [[ $(pick '' "$1" <a.tsv | tail -n +2 | uniq | paste -sd ' ') == "$2" ]]
    grep -q '^# left out: ' a.tsv
    run ! grep -q incomplete a.tsv
}

@test "an item of a list that fails does not stop the others, and shows in the exit status" {
    for list in '1 0:0.4:0.1' '2 0' '3 0:0.4:0.1'; do
        hmc-gen --size 4x4 --m2 "${list% *}" --lambda 1 --source "${list#* }" -n 3000 --seed 1 -q
    done | measure >rows.tsv
    average rows.tsv >means.tsv
    carries_on m2 '1 3' fit-ep --method vsm means.tsv
    pick 'm2=2' <rows.tsv >one.tsv
    carries_on m2 '1.9 2.1' reweight --m2 1.9,90,2.1 one.tsv
    carries_on m2 '1 2' lpt2loop --m2 1,-1,2 --lambda 1 --scheme renormalised
    carries_on m2 '1 2' sc-expand --m2 1,-3,2 --lambda 10 --order 7
    printf 'm2 x\n1 1\n1 2\n2 5\n2 5\n3 1\n3 2\n' >constant.txt
    carries_on m2 '1 3' histogram --column x constant.txt
}
