#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

@test "make figures makes everything, and a second run nothing" {
    study -j2 figures >log
    for name in fig1a fig1b fig2 fig3 fig4 fig5 fig6 dimensions convexity efficiency; do
        [[ -s build/figures/$name.pdf && -s build/figures/$name.png ]]
    done
    [[ $(cat build/tables/table[123].tsv | wc -l) == 40 && $(cat build/tables/*.tsv) != *nan* ]]
    grep -q '0\.09[0-9]*([0-9]*)' build/tables/table2.tex
    [[ $(grep -c '<img' build/report.html) == 10 && $(grep -c '{{' build/report.html) == 0 ]]
    agrees build/tables/table2.tsv lambda=0.1 cep2 0.092735 2e-5 0.001
    agrees build/tables/table1.tsv source=0.05 expanded 0.402725 4e-5 0.01
    study -q figures
    # A finding's words follow its check.
    [[ $(make-report build <(sed -E 's/^(paper_high\t).*/\1yes/' build/data/remarks.tsv)) == *'is high too'* ]]
    [[ $(make-report build <(sed -E 's/^(paper_high\t).*/\1no/' build/data/remarks.tsv)) == *'is not clearly higher'* ]]
    # The tables and the report again, in the awk of BSD and macOS.
    mkdir bwk && ln -s "$(command -v original-awk)" bwk/awk
    cp -r build/tables first && rm build/tables/* build/data/remarks.tsv
    PATH=$PWD/bwk:$PATH study figures >log
    diff -r first build/tables
}

@test "make critical finds the published critical mass" {
    study -j2 critical LAMBDA=6 >log
    agrees build/tables/critical.tsv lambda=6 m2 -1.27247 0 0.005
    [[ -s build/figures/crossing.pdf ]]
}

@test "make critical finds the published hopping parameter in three dimensions, and refuses four" {
    study -j2 critical DIMENSIONS=3 CONVENTION=kappa LAMBDA=1.1 >log
    agrees build/tables/critical.tsv convention=kappa kappa 0.1875483 0 2e-4
    agrees build/tables/critical.tsv convention=kappa binder '1 - 1.6036 / 3' 0 0.006
    [[ -s build/figures/collapse.pdf ]]
    run study critical DIMENSIONS=4
    [[ $status == 2 && $output == *'sc-expand --dimensions 4'* ]]
}

@test "make coexistence finds the exact transition, and says where there is none of first order" {
    study -j2 coexistence LAMBDA=-4 SEXTIC=10 EXTENTS='10 12 14 16' >log
    agrees build/tables/coexistence.tsv '' m2 0.918980 0 0.001
    agrees build/tables/coexistence.tsv '' phi0 2.125586 0 0.01
    [[ -s build/figures/coexistence.png ]]
    run study coexistence LAMBDA=-1 SEXTIC=20 DIMENSIONS=3
    [[ $status == 2 && $output == *'not of first order'* ]]
}

@test "make tension finds Onsager's tension" {
    study -j2 tension M2=-1004 LAMBDA=1e4 EXTENTS='12 14 16 18' TENSION_SITES=1.5e8
    agrees build/tables/tension.tsv '' tension 0.578 0.001 0.06
    [[ -s build/figures/flattening.png ]]
}
