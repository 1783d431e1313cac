#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

write_theories() {
    printf 'tag\tsize\tm2\tlambda\tspacing\tU2\nfirst one\t4x4\t1\t2\t0.5\t7\nb=2%%\t6\t0.5\t3\t0.25\t8\n' >theories.tsv
}

# carries FILE CONDITIONS: each theory's row has its own columns.
carries() {
    [[ $(pick "$2" 'size m2 lambda tag spacing' <"$1" | tail -n +2) == $'4x4\t1\t2\tfirst one\t0.5\n6\t0.5\t3\tb=2%\t0.25' ]]
}

@test "each row is a theory, and its other columns reach the results" {
    write_theories
    lpt2loop --theories theories.tsv >a.tsv
    carries a.tsv ''
    [[ $(cell U2 size=6 <a.tsv) == $(lpt2loop --size 6 --m2 0.5 --lambda 3 | cell U2) && $(cell given_U2 size=6 <a.tsv) == 8 ]]
    auto-ep --theories - --precision 0.3 -q <theories.tsv >b.tsv
    carries b.tsv potential=legendre
    free-energy --theories theories.tsv --error 1 >c.tsv
    carries c.tsv ''
}

@test "the columns pass through a stream, its averages and the fits" {
    write_theories
    hmc-gen --theories theories.tsv --source 0,0.3 -n 4000 --seed 1 -q >a.cfg
    measure a.cfg | average >a.tsv
    carries a.tsv source=0.3
    measure a.cfg | fit-ep --method joint >b.tsv
    carries b.tsv potential=legendre
    measure a.cfg | pick size=6 | cmp - <(hmc-gen --size 6 --m2 0.5 --lambda 3 --source 0,0.3 -n 4000 --seed 1 -q | measure | pick size=6)
    hmc-gen --resume a.cfg -n 4016 -q
    [[ $(measure a.cfg | average | cell n 'size=6 source=0 spacing=0.25') == 4016 ]]
}

@test "a fit carries only the columns that its ensembles agree on" {
    printf 'constraint run m2 lambda\n0 a 1 2\n0.2 a 1 2\n0.4 a 1 2\n' | awk '{ print $0, (NR > 1 ? NR : "line") }' >theories.tsv
    constrain-gen --theories theories.tsv --size 4x4 -n 2000 --seed 1 -q | measure | average >a.tsv
    [[ $(cell line constraint=0.2 <a.tsv) == 3 ]]
    fit-ep --method cep2 a.tsv >b.tsv
    [[ $(cell run potential=legendre <b.tsv) == a && $(head -n 1 b.tsv) != *line* ]]
}

@test "tune-mass leads to the same theory in any convention" {
    printf 'size xi lambda\n4x4 1 0.5\n' >targets.tsv
    tune-mass --theories targets.tsv --convention kappa --tolerance 0.1 >tuned.tsv
    [[ $(cell given_xi <tuned.tsv) == 1 ]]
    hmc-gen --theories tuned.tsv -n 100 --seed 1 -q | measure | average >a.tsv
    holds "abs($(cell m2 <a.tsv) - $(cell m2 <tuned.tsv)) < 1e-12 && abs($(cell lambda <a.tsv) * $(cell kappa <tuned.tsv) ^ 2 - 3) < 1e-9"
    refuses 2 'kappa convention' hmc-gen --theories tuned.tsv --lambda 1
}

@test "options add to a table, or override it" {
    printf 'm2,lambda,note\n1,2,x\n' >theories.csv
    [[ $(lpt2loop --theories theories.csv --size 4,6 --lambda 0.1 | pick note=x 'size m2 lambda' | paste -sd ' ') == $'size\tm2\tlambda 4\t1\t0.1 6\t1\t0.1' ]]
    [[ $(sc-expand --theories theories.csv | cell g note=x) == $(sc-expand --m2 1 --lambda 2 | cell g) ]]
    hmc-gen --size 4x4 --m2 1.05 --lambda 2 -n 1000 --seed 1 -q | tee a.cfg | measure >rows.tsv
    [[ $(reweight --theories theories.csv rows.tsv | cell chi note=x) == $(reweight --m2 1 rows.tsv | cell chi) ]]
    cfg-convert --to text a.cfg | tee a.txt | cksum
    [[ $(cfg-convert --from text --size 4x4 --theories theories.csv a.txt | measure | average 2>&1 | cell m2 note=x) == 1 ]]
}

@test "a bad table of theories is refused before any run" {
    refuses 1 ':3: ' auto-ep --theories <(printf 'm2 lambda\n1 1\n1 one\n')
    refuses 1 'takes no source' lpt2loop --theories <(printf 'm2 lambda source\n1 1 0.5\n')
    refuses 1 'no column names a theory' hmc-gen --theories <(printf 'mass coupling\n1 1\n')
    refuses 2 'columns of --theories' hmc-gen --theories <(printf 'size m2\n4 1\n')
    refuses 2 twice hmc-gen --theories <(printf 'm2 lambda\n1 1\n1 1\n')
    refuses 2 constraint constrain-gen --theories <(printf 'm2 lambda\n1 1\n')
    refuses 2 'standard input' reweight --theories -
}

@test "a column that looks like a setting is used, or warned of" {
    printf 'L,m2,lambda\n8,0.5,0.1\n16,0.4,0.1\n' >a.csv
    run -0 --separate-stderr lpt2loop --theories a.csv
    [[ $stderr == *warning*'--sizes L,L'* ]]
    [[ $(lpt2loop --theories a.csv --sizes L,L 2>&1 | pick '' size | paste -sd ' ') == 'size 8x8 16x16' ]]
    [[ $(cut -d , -f 2- a.csv | lpt2loop --theories - 2>&1 | pick '' size | paste -sd ' ') == 'size 20x20 20x20' ]]
    hmc-gen --theories a.csv --sizes L,L -n 200 --seed 1 -q | measure | reweight --theories a.csv --sizes L,L >a.tsv
    [[ $(pick '' 'size m2' <a.tsv | paste -sd ' ') == $'size\tm2 8x8\t0.5 16x16\t0.4' ]]
    run -0 --separate-stderr hmc-gen --size 4 --theories <(printf 'm2 lambda seed J\n1 1 5 0.1\n') -n 1 -q -o a.cfg
    [[ $stderr == *'does not set --seed'*"did you mean 'source'"* ]]
    refuses 2 '--sizes names columns' lpt2loop --m2 1 --lambda 1 --sizes L,L
}

@test "a number sign stays in a user's text, bare or quoted, and a comment still ends a row" {
    printf 'tag,m2,lambda,note\n"#4",1,0.1,run #3\nb,2,0.1,"x, #5" # a comment\n' >a.csv
    lpt2loop --theories a.csv | convert-table --convention flow >a.tsv
    python -c "
import pandas
table = pandas.read_csv('a.tsv', sep='\t', comment='#')
assert list(table.tag) == ['#4', 'b'] and list(table.note) == ['run #3', 'x, #5']"
}

@test "the continuum's labels pass through reweight, and its rows are no lattice theories" {
    bare-couplings --dimensions 2 --m2 1 --lambda 2 --scale 1 --length 2 --extents 4 | hmc-gen --theories - -n 500 --seed 1 -q | measure >rows.tsv
    reweight --source 0.01 rows.tsv | physical-units >a.tsv
    holds "$(cell source 'spacing=0.5 m2=1 lambda=2' <a.tsv) == 0.04"
    [[ $(reweight --source 0.01 --rows rows.tsv | average | physical-units | cell source) == 0.04 ]]
    refuses 1 "the continuum's" lpt2loop --theories a.tsv
}
