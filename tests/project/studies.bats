#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

study() {
    make -r -f "$ROOT/pipelines/figures.mk" BIN="${PHI4_BUILD:-$ROOT/build}/bin" STATS=quick "$@"
}

@test "make figures makes everything, and a second run nothing" {
    study -j2 figures >log
    for name in fig1a fig1b fig2 fig3 fig4 fig5 fig6 convexity efficiency; do
        [[ -s build/figures/$name.pdf && -s build/figures/$name.png ]]
    done
    [[ $(cat build/tables/table[123].tsv | wc -l) == 40 && $(cat build/tables/*.tsv) != *nan* ]]
    grep -q '0\.09[0-9]*([0-9]*)' build/tables/table2.tex
    [[ $(grep -c '<img' build/report.html) == 9 && $(grep -c '{{' build/report.html) == 0 ]]
    agrees build/tables/table2.tsv lambda=0.1 cep2 0.092735 2e-5 0.001
    agrees build/tables/table1.tsv source=0.05 expanded 0.402725 4e-5 0.01
    study -q figures
    # The tables and the report again, in the awk of BSD and macOS.
    mkdir bwk && ln -s "$(command -v original-awk)" bwk/awk
    cp -r build/tables first && rm build/tables/* build/data/remarks.tsv
    PATH=$PWD/bwk:$PATH study figures >log
    diff -r first build/tables
}

@test "a swapped stage remakes what depends on it, and a failed one leaves no target" {
    study table1 >log
    cp build/tables/table1.tsv first.tsv
    study table1 HMC_GEN=cluster-gen >log
    grep -q '^cluster-gen' build/tables/table1.tsv.history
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

@test "make critical finds the published critical mass" {
    study -j2 critical LAMBDA=6 >log
    agrees build/tables/critical.tsv lambda=6 m2 -1.27247 0 0.005
    [[ -s build/figures/crossing.pdf ]]
}

@test "names stay text in LaTeX and HTML" {
    printf 'a_b&<i>\\input\n1\n' >odd.tsv
    [[ $(table-awk typeset format=latex odd.tsv) == *'a\_b\&?i??input'* ]]
    [[ $(table-awk typeset format=html odd.tsv) == *'a_b&amp;&lt;i&gt;'* ]]
}
