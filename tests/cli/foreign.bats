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
