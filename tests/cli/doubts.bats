#!/usr/bin/env bats
# shellcheck disable=SC2154 # run sets stderr
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# warns PATTERN COMMAND...: it succeeds, with that warning.
warns() {
    run -0 --separate-stderr "${@:2}"
    echo "${*:2} said: $stderr"
    [[ $stderr == *warning:*$1* ]]
}

@test "a wild row is named, and hides no failed identity" {
    local flow=(--convention flow --m2 -4 --lambda 8)
    cluster-gen --size 8x8 "${flow[@]}" -n 1000 --chains 1 --every 5 --seed 1 -q | cfg-convert --to npy --convention flow >good.npy
    noise 'a = np.load("good.npy"); a[166] = 3 * r.normal(size=(8, 8)); np.save("wild", a); np.save("wrong", 1.1 * a)'
    for name in good wild wrong; do
        cfg-convert --from npy "${flow[@]}" $name.npy | measure >$name.tsv
    done
    warns '1 of 1000 rows are wild*(traj 167)*identity fails' average wrong.tsv -o a.tsv
    holds "$(cell pull_virial 'wild=1 estimators=plain' <a.tsv) > 15"
    warns 'traj 167' average wild.tsv -o a.tsv
    [[ $stderr != *'identity fails'* ]]
    average good.tsv >b.tsv
    agree a.tsv estimators=plain b.tsv 'wild=0 estimators=improved' binder 0.06
    refuses 1 'traj 167' fit-ep --method joint wild.tsv
}

@test "average, histogram and the joint fit warn alike of a run that freezes" {
    hmc-gen "${SMALL[@]}" -n 10000 --chains 1 --seed 1 | measure >rows.tsv
    rows rows.tsv | awk -v OFS='\t' 'NR > 8500 { traj = $7; $0 = last; $7 = traj } { print; last = $0 }' >frozen.tsv
    for tool in average histogram; do
        warns sticks $tool frozen.tsv
    done
    run --separate-stderr fit-ep --method joint frozen.tsv
    [[ $stderr == *sticks* ]]
}

@test "a heavy tail draws a warning, and a counter none" {
    noise 'np.savetxt("heavy", np.exp(3 * x[:2000])); np.savetxt("counted", np.c_[t, x], header="sweep,x", delimiter=",", comments="")'
    warns 'heavy tail' average heavy
    [[ -z $(average counted 2>&1 -o a.tsv) ]]
    agrees a.tsv '' x 0 0 0.008
}

@test "reweight warns of poor overlap that the count of effective rows does not show" {
    hmc-gen --size 8x8 --m2 0.5 --lambda 0 -n 4000 --seed 18 -q | measure >free.tsv
    warns 'poor overlap' reweight --m2 0.15 free.tsv
    hmc-gen "${WEAK[@]}" --seed 23 | measure >weak.tsv
    warns 'poor overlap' reweight --m2 0.025 weak.tsv
}

@test "interleaved chains without a chain column keep their error" {
    hmc-gen --size 10x10 --m2 -1.56 --lambda 10 -n 16000 --seed 2 -q | measure >rows.tsv
    ratio="$(pick '' phibar <rows.tsv | average | cell phibar_err) / $(average --plain rows.tsv | cell phibar_err)"
    holds "abs($ratio - 1) < 0.3"
    holds "$(average rows.tsv | cell phibar_tau) > 1.2"
}

@test "rows given twice are refused, in files or joined, and a series of few values is not" {
    noise 'np.savetxt("a", x[:400], "%.3f"); np.savetxt("b", x[400:], "%.3f"); np.savetxt("spins", np.sign(x)); np.savetxt("walk", np.sign(x).cumsum() % 9)'
    refuses 1 repeat average a a
    refuses 1 repeat average <(cat a b b)
    [[ $(average a b | cell n) == 20000 && $(average spins | cell n) == 20000 && $(average walk | cell n) == 20000 ]]
}

@test "--skip drops the start of every file" {
    noise 'np.savetxt("a", x[:300] + 9 * (t[:300] < 20)); np.savetxt("b", x[300:600] + 9 * (t[:300] < 20))'
    average --skip 20 a b >a.tsv
    agrees a.tsv n=560 value 0 0 0.06
}

@test "errors scale with the numbers, however small or large" {
    noise '[np.savetxt(f"by{p}", x[:500] * 10.0 ** p) for p in (-170, 0, 200)]'
    for power in -170 200; do
        holds "abs($(average by$power | cell value_err) / 1e$power / $(average by0 | cell value_err) - 1) < 1e-5"
    done
}

@test "nearly equal weights have no heavy tail, though each chain ends in a short bin" {
    hmc-gen "${SMALL[@]}" -n 200008 --chains 8 --seed 1 | measure | reweight --m2 0.49,0.501,0.51 >a.tsv 2>note
    cat note
    [[ $(rows a.tsv | wc -l) == 4 && ! -s note ]]
}
