#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# Each line turns a clean table into one as somebody might save it.
variants() {
    cat <<'END'
sed 's/$/\r/'
tr '\n' '\r'
cat <(printf '\xef\xbb\xbf') -
iconv -t UTF-16
iconv -t UTF-16BE
tr '\t' ' '
sed 's/\t/   /g; s/^/  /'
tr '\t' ,
sed 's/\t/, /g'
tr '\t.' ';,'
tr . ,
sed 's/\t/","/g; s/.*/"&"/'
sed G
cat <(printf 'Run 7 of my scan\n\n') -
sed '1s/^/# /' | tr '\t' ' '
sed '1y/abcdefghijklmnopqrstuvwxyz/ABCDEFGHIJKLMNOPQRSTUVWXYZ/'
sed -E 's/([0-9]\.[0-9]+)(\t|$)/\1D+00\2/g'
sed 's/$/\t/'
head -c -1
awk 'NR == 1 { header = $0 } NR % 7 == 0 { print header } 1'
END
}

@test "every way of saving a table gives the result of the clean one" {
    hmc-gen "${SMALL[@]}" -n 400 --seed 1 | measure | rows >rows.tsv
    rows "$ROOT/pipelines/paper/table1.tsv" >typed.tsv
    rows "$FIXTURES/v1/histogram.tsv" >bins.tsv
    for job in 'rows average' 'rows histogram' 'rows reweight --m2 0.51' 'typed fit-ep --method vsm --z 1' 'bins fit-ep --method cep1'; do
        read -r name tool <<<"$job"
        bash -c "$tool" <"$name.tsv" | rows >clean
        while read -r variant; do
            echo "$tool after $variant"
            bash -c "($variant) | LC_ALL=de_DE.UTF-8 $tool" <"$name.tsv" | rows | cmp - clean
        done < <(variants)
    done
}

@test "errors may stand in brackets" {
    pick '' 'source phibar phibar_err' <"$ROOT/pipelines/paper/table1.tsv" >long.tsv
    sed -E 's/\tphibar_err//; s/\t0\.00([0-9]{2})$/(\1)/' long.tsv >short.tsv
    holds "abs($(fit-ep --method vsm --z 1 long.tsv | cell U4) - $(fit-ep --method vsm --z 1 short.tsv | cell U4)) < 1e-12"
}

@test "what is ambiguous or broken is reported with its line" {
    refuses 1 ':3: ' average <<<$'x\ty\n1\t2\n3\tnan'
    refuses 1 ':3: the cell' average <<<$'x,y,z\n1,2,3\n3,,4'
    refuses 1 ':3: the row has 3' average <<<$'x y\n1 2\n3 4 5'
    refuses 1 ":3: 'abc'" average <<<$'x y\n1 2\n3 abc'
    refuses 1 ":3: 'x' is NA" average <<<$'x\n1\nNA\n2'
    refuses 1 ':4: this row repeats' average <<<$'traj x\n1 2\n2 3\n1 2'
    refuses 1 'lines 3 and 5' average <<<$'traj x\n5 2\n2 3\n3 1\n2 3'
    refuses 1 ":3: '#DIV/0!'" average <<<$'x y\n1 2\n#DIV/0! 3'
    refuses 1 ":2: '#N/A'" average <<<$'x\ty\n1\t#N/A'
    refuses 1 ":3: 'm2' is nan" average <<<$'m2 y\n1 2\nnan 3'
    refuses 1 thousands average <<<$'x;y\n1,234;2\n5,678;3'
    refuses 1 mixed average <<<$'x;y\n1,5;2.5'
    refuses 1 'one number or two' average <<<$'1,5\n2,5'
    refuses 1 'two columns are named' average <<<$'x x\n1 2'
    refuses 1 'no rows' average </dev/null
    head -c 20000000 /dev/zero | tr '\0' 1 >long.tsv
    refuses 1 'longer than the limit' average long.tsv
}

@test "the order of rows, and joining with cat, change nothing" {
    hmc-gen "${SMALL[@]}" -n 2000 --seed 1 | measure >rows.tsv
    average rows.tsv | rows >clean
    { head -n 1 rows.tsv && rows rows.tsv | tail -n +2 | sort -k 8; } | average | rows | cmp - clean
    { head -n 500 rows.tsv && head -n 1 rows.tsv && tail -n +501 rows.tsv; } | average | rows | cmp - clean
}

@test "average serves anybody's time series" {
    noise 'np.savetxt("bare", 1e9 + 0.1 * x)'
    average bare >a.tsv
    agrees a.tsv '' value 1e9 0 0.0008
    holds "$(cell value_err <a.tsv) > 0.0006"
    noise 'np.savetxt("gaps", np.c_[t > 300, 5 * t + 100 * (t > 900), x, 0 * x + 2], header="chain traj x same")'
    run --separate-stderr average gaps -o a.tsv
    [[ $stderr == *"'same' is nan"* && $(cell same <a.tsv) == 2 && $(tail -n 1 a.tsv) == *$'\t2\tnan\tnan\t'* ]]
    agrees a.tsv '' x 0 0 0.008
    run --separate-stderr average <<<'1.5'
    [[ $output == *$'1\t1.5\tnan\tnan'* && $stderr == *'single row'* ]]
    holds "$(yes $'1\n-1' | head -n 50000 | average | cell value_err) > 0"
}

@test "average warns of a short run, of drift and of chains that disagree, and only then" {
    noise 'np.savetxt("walk", x.cumsum()); np.savetxt("drift", x + (t < 3000) * 0.4); np.savetxt("good", x)
np.savetxt("split", np.c_[t % 4, x + (t % 4 == 0) * 0.3], header="chain x")'
    [[ $(average walk 2>&1) == *'too short'* && $(average drift 2>&1) == *drifts* && $(average split 2>&1) == *disagree* ]]
    [[ $(average good 2>&1) != *warning* && $(average --skip 3000 drift 2>&1) != *warning* ]]
}

@test "histogram counts every row, and its errors count autocorrelation" {
    noise 'np.savetxt("slow", np.repeat(x, 9))'
    run --separate-stderr histogram --range 0:1 --bins 1 slow -o a.tsv
    [[ $stderr == *outside* ]]
    holds "$(cell count block=0 <a.tsv) + $(cell outside block=0 <a.tsv) == 180000"
    agrees a.tsv block=0 density 0.341345 0 0.0045
    holds "$(cell density_err block=0 <a.tsv) > 0.0024" # 20000 independent rows give 0.0034
    holds "$(pick '' 'block count' <a.tsv | awk '$1 > 0 { sum += $2 } END { print sum }') == $(cell count block=0 <a.tsv)"
}

@test "numpy, pandas and gnuplot read our tables by name" {
    hmc-gen "${SMALL[@]}" --source 0,0.1 -n 2000 --seed 1 | measure | average >a.tsv
    chi=$(cell chi source=0.1 <a.tsv)
    python -c "
import numpy, pandas
assert numpy.genfromtxt('a.tsv', names=True)['chi'][1] == $chi
assert abs(pandas.read_csv('a.tsv', sep='\t', comment='#').chi[1] - $chi) < 1e-12"
    holds "abs($(gnuplot -e "set print '-'; stats 'a.tsv' using 'source':'chi' nooutput; print STATS_sum_y") - $chi - $(cell chi source=0 <a.tsv)) < 1e-9"
}

@test "a file's name stays within its comment" {
    seq 100 >$'a\nb\t1'
    [[ $(average $'a\nb\t1' | rows | wc -l) == 2 ]]
}
