#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

@test "a swapped stage remakes what depends on it, and a failed one leaves no target" {
    study table1 >log
    cp build/tables/table1.tsv first.tsv
    study table1 HMC_GEN=cluster-gen >log
    grep -q '^cluster-gen' build/steps/tables/table1.tsv.history
    run ! cmp -s first.tsv build/tables/table1.tsv
    run -2 study table1 MEASURE='head -c 100000 | measure'
    [[ -z $(find build/data -name '*.tsv' -o -name '*.part') ]]
    study table1 >log
    cmp first.tsv build/tables/table1.tsv
}

@test "after kill -9, make continues to the same table" {
    study table1 BUILD=whole >log
    # The stage dies with make and all its children, after writing part of a stream.
    printf '#!/bin/sh\n[ -e spared ] || { hmc-gen "$@" | head -c 100000; touch spared; kill -9 0; }\nexec hmc-gen "$@"\n' >dying
    chmod +x dying
    export -f study
    export ROOT
    run ! setsid -w bash -c 'study table1 HMC_GEN=./dying' 3>&-
    [[ -e spared ]]
    study table1 HMC_GEN=./dying >log
    cmp whole/tables/table1.tsv build/tables/table1.tsv
}

@test "an empty curve or a misspelt column fails a figure" {
    study fig2 >log
    draw fig2 png build/data/barrier-20x20.tsv >good.png
    printf '#!/bin/sh\necho "Fontconfig warning: ignoring UTF-8" >&2\nexec %s "$@"\n' "$(command -v gnuplot)" >gnuplot
    chmod +x gnuplot
    PATH=$PWD:$PATH draw fig2 png build/data/barrier-20x20.tsv | cmp - good.png
    sed 's/\tU1\t/\tU_1\t/' build/data/barrier-20x20.tsv >misspelt.tsv
    run -1 draw fig2 png misspelt.tsv
    grep -v '^curve' build/data/barrier-20x20.tsv >empty.tsv
    run -1 draw fig2 png empty.tsv
}

@test "names stay text in LaTeX and HTML" {
    printf 'a_b&<i>\\input\n1\n' >odd.tsv
    [[ $(table-awk typeset format=latex odd.tsv) == *'a\_b\&?i??input'* ]]
    [[ $(table-awk typeset format=html odd.tsv) == *'a_b&amp;&lt;i&gt;'* ]]
}

@test "a changed command or input remakes a step, and nothing else does" {
    study -j2 fig1a >log
    [[ $(ls -A build/figures) == $'fig1a.pdf\nfig1a.png' ]]
    study -q fig1a
    study fig1a N_CONSTRAINED=7 >log
    [[ $(grep -c unchanged log) == 4 ]]
    study fig1a N_CONSTRAINED=7 -q
    study fig1a SOURCES=0:0.45:0.05 >log
    run ! grep unchanged log
    # The recipe, as make shows it, is a command for a terminal.
    cp build/data/symmetric-0.1.tsv made.tsv && rm build/data/*
    bash -e <(study -s -n build/data/symmetric-0.1.tsv SOURCES=0:0.45:0.05)
    cmp made.tsv build/data/symmetric-0.1.tsv
}

@test "a user's own study runs, and through a launcher too" {
    printf '#!/bin/sh\necho >>launched\nexec "$@"\n' >launcher && chmod +x launcher
    study -f "$ROOT/docs/examples/study.mk" -j2 mine LAUNCHER=./launcher >log
    [[ $(wc -l <launched) == 3 && $(wc -l <build/tables/mine.tsv) == 4 && -s build/tables/mine.tex ]]
    holds "$(cell m_r m2=-0.5 <build/tables/mine.tsv) > $(cell m_r m2=-1.5 <build/tables/mine.tsv)"
}

@test "make tension refuses one dimension, and a theory with no wells" {
    run study tension DIMENSIONS=1
    [[ $status != 0 && $output == *'DIMENSIONS=2 or 3'* ]]
    run study tension M2=1
    [[ $status != 0 && $output == *'not clearly in the broken phase'* ]]
}

@test "the continuum's critical mass in three dimensions is free of a term in a^2 ln a" {
    mkdir -p build/data
    awk 'BEGIN {
        print "lambda\tratio\tratio_err"
        for (a = 18; a > 3; a *= 0.72) printf "%g\t%.12g\t1e-6\n", a, 0.0015 + 3e-5 * a + a * a * (4e-6 - 1e-6 * log(a))
    }' >build/data/continuum-line3.tsv
    study -o build/data/continuum-line3.tsv continuum-critical DIMENSIONS=3
    agrees build/tables/continuum-critical.tsv dimensions=3 critical 0.0015 0 2e-5
    holds "abs($(cell critical <build/tables/continuum-critical.tsv) - 0.0015) < 1e-8"
}
