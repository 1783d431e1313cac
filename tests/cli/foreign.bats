#!/usr/bin/env bats
# Tables as other programs write them.
# shellcheck disable=SC2154 # run sets stderr
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

make_series() {
    noise 'np.savetxt("bare", np.c_[1 + x[:400], x[400:800]], "%.4f")'
    MEANS=$(awk '{ a += $1; b += $2 } END { printf "%.7f %.7f", a / NR, b / NR }' bare)
}

# reads_as 'FIRST SECOND' 'LINES ABOVE' [OPTION]... < ROWS: the two series, under these names.
reads_as() {
    { printf %b "$2" && cat; } >file.txt
    echo "reading $(head -n 4 file.txt)"
    average "${@:3}" file.txt >a.tsv 2>messages
    holds "$(cell n <a.tsv) == 400"
    holds "abs($(cell "${1% *}" <a.tsv) - ${MEANS% *}) < 1e-7 && abs($(cell "${1#* }" <a.tsv) - ${MEANS#* }) < 1e-7"
}

@test "comments, rules, titles, tags and preambles leave the series as they are" {
    make_series
    for above in '# Markov chain\n' '% run notes\n%%%%%%\n' '@ title "x"\n@ s0\n' '! beta: none\n' '// the end\n' 'Run:  my test\nLattice 16\n'; do
        reads_as 'value1 value2' "$above" <bare
        [[ ! -s messages ]]
    done
    for above in '# energy mag\n# after thermalisation\n' 'energy mag\n------ ---\n' '% energy mag\n' 'Run: test\nLattice  16\nSweeps 400\n\nenergy mag\n'; do
        reads_as 'energy mag' "$above" <bare
    done
    sed 's/^/OBS /' bare >tagged
    reads_as 'value1 value2' 'beta 0.4 0.5\n' <tagged
    reads_as 'energy mag' '# energy mag\n' <tagged
    echo 'ACC 0.9 0.8' >>tagged
    refuses 1 ":401: earlier rows start with 'OBS'" average tagged
}

@test "a guess between two readings is stated, and --header settles it" {
    make_series
    for units in 'GeV T' '[GeV] [a.u.]' '1/a 1' '(lattice units) -'; do
        reads_as 'energy mag' "energy mag\n$units\n" <bare
        [[ $units == \(* ]] || grep -q 'names are taken from line 1, and line 2 for units; --header' messages
    done
    reads_as 'first second' 'energy mag\nfirst second\n' <bare
    grep -q 'from line 2' messages
    reads_as 'first second' '# energy mag\n# first second\n' <bare
    grep -q "comment 'first second'" messages
    for above in 'energy mag\nfirst second\n' '# energy mag\n# first second\n'; do
        reads_as 'energy mag' "$above" --header 1 <bare
        [[ ! -s messages ]]
        reads_as 'value1 value2' "$above" --header 0 <bare
    done
}

@test "a measurement named like a parameter is refused or stated, and --data averages it" {
    make_series
    for name in m2 source chain; do
        { echo "m $name" && cat bare; } >named.txt
        refuses 1 "--data $name" average named.txt
        reads_as "m $name" "m $name\n" --data "$name" <bare
    done
    awk 'BEGIN { print "x m2" } { print $1, NR % 3 }' bare >few.txt
    run -0 --separate-stderr average few.txt
    [[ $stderr == *'3 ensembles by m2; --data'* ]]
}

@test "a series on one line is named as such" {
    seq 400 | paste -sd ' ' >line.txt
    refuses 1 'on one line' average line.txt
}

@test "no column is written twice" {
    noise 'np.savetxt("a", x[:2000].reshape(-1, 5), header="x x_err x_err_mean n count_err", comments="")'
    for tool in average 'histogram --column x'; do
        [[ -z $($tool a | sed -n 1p | tr '\t' '\n' | sort | uniq -d) ]]
    done
    holds "$(average a | cell x_err) > 0.04 && $(average a | cell x_err) < 0.06"
}

@test "a stream's header can mark a key that no reader may ignore" {
    hmc-gen "${SMALL[@]}" -n 5 --seed 1 >a.cfg
    python -c "
import zlib
data = open('a.cfg', 'rb').read()
header, frames = data[:data.index(b'crc32 ')], data[data.index(b'crc32 ') + 15:]
for name, line in dict(plain=b'boundary periodic', marked=b'!boundary antiperiodic', known=b'!seed 7').items():
    text = header + line + b'\n'
    open(name + '.cfg', 'wb').write(text + b'crc32 %08x\n' % zlib.crc32(text) + frames)"
    [[ $(cfg-info plain.cfg | cell n) == 5 && $(cfg-info known.cfg | cell seed) == 7 ]]
    refuses 1 '!boundary antiperiodic' measure marked.cfg
    refuses 1 '!boundary antiperiodic' cfg-info --salvage marked.cfg
}

@test "a labelled header keeps its names, and so its weights" {
    for label in '#! FIELDS' '# Columns:'; do
        printf '%s time cv log_weight\n#! SET min_cv -pi\n 0 1 0\n 1 3 1.0986122887\n' "$label" >colvar.dat
        holds "abs($(average colvar.dat | cell cv) - 2.5) < 1e-9"
    done
}

@test "an error may follow its value after a blank or a plus-or-minus sign" {
    for cell in '0.4162 (12)' '0.4162 +- 0.0012' '0.4162+/-.0012' '0.4162 ± 1.2e-3'; do
        for separator in ' ' ',' $'\t'; do
            printf 'x%sy\n%s%s1\n%s%s2\n' "$separator" "$cell" "$separator" "$cell" "$separator" >a
            [[ $(convert-table --convention flow a | pick y=2 'x x_err' | tail -n 1) == $'0.4162\t0.0012' ]]
        done
    done
}

@test "users name their own columns of weights and of sizes" {
    printf 'L x w lw\n4 1 1 0\n4 2 3 1.0986122887\n4 9 0 -inf\n8.0 5 1 0\n8.0 7 1 0\n' >rows
    average --sizes L,L --weights w <(cut -d ' ' -f 1-3 rows) >a.tsv
    holds "$(cell x 'size=4x4 n=3' <a.tsv) == 1.75 && $(cell x volume=64 <a.tsv) == 6"
    holds "abs($(average --sizes L --log-weights lw rows | cell x size=4) - 1.75) < 1e-9"
    refuses 1 "no column 'W2'" average --weights W2 rows
    refuses 1 'not negative' average --weights x <(printf 'x y\n1 1\n-1 2\n')
    refuses 1 'weight 0' average <(printf 'x log_weight\n1 -inf\n2 -inf\n')
    refuses 1 'has that column too' average --weights x <(printf 'x log_weight\n1 0\n2 0\n')
}

@test "gzipped input may be padded with zeros, or joined to plain input" {
    seq 100 | gzip >a.gz
    [[ $(cat a.gz <(head -c 512 /dev/zero) | average | cell n) == 100 ]]
    [[ $(cat a.gz <(seq 201 250) <(seq 401 420 | gzip) | average | cell n) == 170 ]]
    for seed in 1 2 3; do hmc-gen "${SMALL[@]}" -n 3000 --seed $seed >$seed.cfg; done
    cmp <(cat <(gzip <1.cfg) 2.cfg <(gzip <3.cfg) | measure | rows) <(cat [123].cfg | measure | rows)
}

@test "plot-table shows a label as it is" {
    printf 'k\tx\ty\na"5b\t1\t2\nc@7`1\t2\t3\n' | plot-table -x x -y y --by k -o a.svg
    python -c "
import xml.etree.ElementTree as tree
text = ''.join(tree.parse('a.svg').getroot().itertext())
assert 'k a\"5b' in text and 'k c@7\x601' in text"
}

@test "numbers are read as C, Fortran, Python, R and Mathematica write them" {
    printf 'T y z\n1.0 1.10 +- 0.01 -nan +- -nan\n1.1 1.20 +- 0.01 3 +- 1\n' | convert-table --convention flow >a.tsv
    [[ $(cell y_err T=1 <a.tsv) == 0.01 && $(cell z_err T=1.1 <a.tsv) == 1 ]]
    holds "abs($(printf 'x w\n1.0E+00 1.0-114\n3.0E+00 3.0-114\n' | average | cell w) / 2e-114 - 1) < 1e-12"
    printf 'L y\n8 (1.20+/-0.10)e-00\n16 (11.0+/-1.0)e-01\n32 (0.105+/-0.010)e+01\n' >python.txt
    printf '"","L","y","y_err"\n"1",8,1.2,0.1\n"2",16,1.1,0.1\n"3",32,1.05,0.1\n"4",64,NA,NA\n' >r.csv
    printf 'L\ty\ty_err\n8\t1.2\t1.*^-1\n16\t1.1\t1.*^-1\n32\t1.05\t1.*^-1\n' >mathematica.tsv
    for file in python.txt r.csv mathematica.tsv; do
        extrapolate --column y --sizes L --power 1 $file >b.tsv
        holds "abs($(cell y <b.tsv) - 1) < 1e-9 && abs($(cell y_err <b.tsv) - 0.122474) < 1e-5"
    done
    refuses 1 "'2024-001' in column" average <<<$'x\ty\n1\t2\n2\t2024-001'
    refuses 1 "column 'w'" average --weights w <<<$'x w\n1 1\n2 abc'
}

@test "a label of another kind keeps series apart only if it is asked to" {
    printf 'kappa x\n0.1 1\n0.2 5\n0.1 3\n0.2 7\n' >a.txt
    run -0 --separate-stderr average a.txt
    [[ $stderr == *"warning: rows that differ in 'kappa'"* ]]
    [[ $(average --by kappa a.txt | cell x kappa=0.2) == 6 && $(average --data kappa a.txt 2>&1) != *'differ in'* ]]
}
