#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# theories TABLE [CONDITIONS]: the chains of a reference table, for --theories.
theories() {
    pick "${2:-}" 'size m2 lambda sextic components' <"$REFERENCE/$1.tsv"
}

# sourced TABLE: the same at each one's source.
sourced() {
    pick '' 'size m2 lambda sextic components at_source' <"$REFERENCE/$1.tsv" | sed '1s/at_source/source/'
}

# each_agrees FILE TABLE CONDITIONS COLUMN THEIR_COLUMN BOUND: on each of those chains, with a bound on the relative error.
each_agrees() {
    local size m2 components value count=0
    while read -r size m2 components value; do
        agrees "$1" "size=$size m2=$m2 components=$components" "$4" "$value" "1e-5 * $value" "$6 * $value" || return
        count=$((count + 1))
    done < <(pick "$3" "size m2 components $5" <"$REFERENCE/$2.tsv" | tail -n +2)
    ((count > 0))
}

# matches_chains GENERATOR...: without a source, and with one.
matches_chains() {
    theories vector-chains | "$@" --theories - -q --seed 1 -n 16000 | measure | average >plain.tsv
    each_agrees plain.tsv vector-chains '' phi2 phi2 0.004
    each_agrees plain.tsv vector-chains '' U2 U2 0.01
    each_agrees plain.tsv vector-chains '' Z Z 0.06
    each_agrees plain.tsv vector-chains 'size=6' U4 U4 0.01
    each_agrees plain.tsv vector-chains 'size=8' lambda_r lambda_r 0.02
    sourced vector-chains | "$@" --theories - -q --seed 1 -n 16000 | measure | average >sourced.tsv
    each_agrees sourced.tsv vector-chains '' phibar phibar 0.02
    [[ $(pick '' estimators <sourced.tsv | grep -c improved) == 8 ]]
}

@test "HMC gives the exact chains with several components" {
    matches_chains hmc-gen
}

@test "so does cluster-gen, with spins and with over-relaxation" {
    matches_chains cluster-gen
}

@test "so do HMC with floods, and with labelled clusters" {
    matches_chains cluster-gen --acceptance 0.9
    matches_chains cluster-gen --chains 2
}

@test "so does a multicanonical run, and its histogram is the radial potential" {
    local ring=(--size 8 --m2 -2 --lambda 4 --components 2 -q --seed 1 --multicanonical) source
    cluster-gen "${ring[@]}" --source 0,0.15 -n 60000 | measure >rows.tsv
    average rows.tsv >a.tsv
    agrees a.tsv source=0 U2 0.1531369 0 0.002
    agrees a.tsv source=0.15 phibar 0.8164126 0 0.015
    histogram --range 0:1.4 --bins 14 rows.tsv >h.tsv
    for source in 0 0.15; do # the ring is at 1.32, and the bins' own width takes 0.002 off its depth
        holds "abs($(cell U "source=$source block=0 low=0" <h.tsv) - $(cell U "source=$source block=0 high=1.4" <h.tsv) - 0.118) < 0.015"
    done
    holds "$(pick source=0 radius <rows.tsv | awk 'NR > 1 && $1 > 2.2' | wc -l) > 2000" # a plain run has next to none there
}

@test "a constraint fixes the whole vector, and gives the ring's radius and curvature" {
    pick '' 'size m2 lambda components ring_phi0' <"$REFERENCE/vector-chains.tsv" | grep -v nan | sed '1s/ring_phi0/constraint/' >rings.tsv
    constrain-gen --theories rings.tsv -q --seed 1 -n 100000 | measure | average >a.tsv
    while read -r size m2 _ components _; do
        agrees a.tsv "size=$size m2=$m2 components=$components" U1 0 1e-4 0.002
    done < <(tail -n +2 rings.tsv)
    each_agrees a.tsv vector-chains 'components=2 size=8' U2 ring_U2 0.02
    each_agrees a.tsv vector-chains 'components=4 size=6' U2 ring_U2 0.03
    each_agrees a.tsv vector-chains 'components=8' U2 ring_U2 0.07
    constrain-gen --size 3x4 --m2 -2 --lambda 4 --components 3 --phibar -0.4 --start hot -q --seed 1 -n 64 | cfg-convert --to npy -o a.npy 2>/dev/null
    python -c "import numpy as np; assert np.abs(np.load('a.npy').mean((2, 3)) - [-0.4, 0, 0]).max() < 1e-13"
}

@test "under a constraint, each derivative is the slope of the one before, with a sixth power too" {
    constrain-gen --size 4 --m2 1 --lambda -1 --sextic 10 --components 3 --phibar -0.7,-0.6,-0.5 -q --seed 1 -n 100000 | measure | average >a.tsv
    local order low high
    for order in 1 2 3; do # Simpson's rule
        read -ra low < <(pick constraint=-0.7 "U$order U${order}_err U$((order + 1))" <a.tsv | tail -n 1)
        read -ra high < <(pick constraint=-0.5 "U$order U${order}_err U$((order + 1))" <a.tsv | tail -n 1)
        agrees a.tsv constraint=-0.6 "U$((order + 1))" "7.5 * (${high[0]} - ${low[0]}) - (${high[2]} + ${low[2]}) / 4" "11 * ${low[1]}" 0.05
        holds "11 * ${low[1]} < 0.1"
    done
}

@test "on chains drawn at random, a source gives the susceptibilities and both masses" {
    sourced random-vector-chains | cluster-gen --theories - -q --seed 1 -n 24000 | measure --correlator | average >a.tsv 2>/dev/null
    each_agrees a.tsv random-vector-chains '' phibar phibar 0.02
    each_agrees a.tsv random-vector-chains '' U2 U2_j 0.01
    each_agrees a.tsv random-vector-chains size=25 m_pole m_pole_j 0.05
    each_agrees a.tsv random-vector-chains size=25 m_goldstone_pole m_goldstone_pole_j 0.03
    agrees a.tsv 'size=25 m2=-0.111' chi_transverse '0.63889838 / 0.385' 0 0.005
    agrees a.tsv 'size=25 m2=-0.111' m_goldstone 'exp(0.75324233 / 2) - exp(-0.75324233 / 2)' 0.001 0.03
}

@test "the pole mass is exact on a long chain, and a bound on a short one; clusters keep the means" {
    theories vector-chains | cluster-gen --theories - -q --seed 1 -n 16000 | measure --correlator --clusters | average >a.tsv 2>/dev/null
    each_agrees a.tsv vector-chains size=32 m_pole m_pole 0.02
    each_agrees a.tsv vector-chains size=12 m_pole m_pole 0.03
    each_agrees a.tsv vector-chains '' U2 U2 0.01
    [[ $(cell m_pole_is_bound 'size=8 components=2' <a.tsv) == 1 && $(cell m_pole_is_bound size=32 <a.tsv) == 0 ]]
}

@test "the transfer matrix gives the stored chains" {
    python "$ROOT/tests/studies/vector_chains.py" 12 -12 60 0 3 0.1 >ours.tsv
    local column
    for column in log_z phi2 U2 U4 Z m_pole phibar; do
        holds "abs($(cell "$column" <ours.tsv) / $(cell "$column" size=12 <"$REFERENCE/vector-chains.tsv") - 1) < 2e-6"
    done
}

@test "critical lattices in three and four dimensions agree with an independent code" {
    local size components kappa lambda phi2 phi2_err chi chi_err ratio ratio_err xi xi_err
    while read -r size components kappa lambda phi2 phi2_err chi chi_err ratio ratio_err xi xi_err; do
        cluster-gen --size "$size" --components "$components" --convention kappa --kappa "$kappa" --lambda "$lambda" -q --seed 1 --chains 8 -n 4000 |
            measure | average | convert-table --convention kappa >a.tsv
        agrees a.tsv '' phi2 "$phi2" "$phi2_err" 0.0008
        agrees a.tsv '' chi "$chi / $components" "$chi_err / $components" 3
        agrees a.tsv '' binder "1 - $ratio / 3" "$ratio_err / 3" 0.005
        agrees a.tsv '' xi "$xi * ${size%%x*}" "$xi_err * ${size%%x*}" 0.25
    done < <(rows "$REFERENCE/vector-ensembles.tsv" | tail -n +2)
    [[ -s a.tsv ]]
}

@test "at large N the gap equation holds, to order 1/N" {
    local gap
    gap=$(python -c "
import numpy as np
k = 4 * np.sin(np.pi * np.arange(4) / 4) ** 2
mass = 1
for _ in range(500):
    mass = 0.8 * mass + 0.2 * (-1 + 48 / 6 * np.mean(1 / (np.add.outer(k, k) + mass)))
print(mass)")
    printf 'components lambda\n32 1.5\n64 0.75\n' | cluster-gen --theories - --size 4x4 --m2 -1 -q --seed 1 -n 16000 | measure | average >a.tsv
    holds "$(cell U2 components=32 <a.tsv) - $gap > 0.02"
    agrees a.tsv components=64 U2 "($gap + $(cell U2 components=32 <a.tsv)) / 2" 0.0003 0.0005
}

# One loop, with the masses of the Higgs and the Goldstone bosons. The second adds under 1e-5.
@test "multigrid gives the force and the mean field of a light, weakly coupled field" {
    local theory=(--size 72x64 --m2 0.01 --lambda 0.002 --components 3 -q --seed 1 -n 1600) force
    force=$(python -c "
import numpy as np
k = np.add.outer(*[4 * np.sin(np.pi * np.arange(n) / n) ** 2 for n in (72, 64)])
higgs = goldstone = 0
for _ in range(50):
    shared = 0.01 + 0.002 / 6 * (higgs + 2 * goldstone)
    higgs, goldstone = (np.sum(1 / (k + shared + 0.002 / 6 * extra).ravel()[1:]) / k.size
                        for extra in (3 + 2 * higgs, 1 + 2 * goldstone))
print(0.01 + 0.002 / 6 * (1 + 3 * higgs + 2 * goldstone))")
    constrain-gen "${theory[@]}" --phibar 1 -o a.cfg
    grep -aq '^multigrid-transverse' a.cfg
    measure a.cfg | average >a.tsv 2>/dev/null
    agrees a.tsv '' U1 "$force" 5e-6 3e-6
    hmc-gen "${theory[@]}" --source "$force" | measure | average >b.tsv 2>/dev/null
    agrees b.tsv '' phibar 1 0.001 0.001
}

@test "free-energy and tune-mass agree with exact chains" {
    theories vector-chains | free-energy --theories - --error 0.03 -q >a.tsv
    each_agrees a.tsv vector-chains '' log_z log_z 0.003
    tune-mass --size 8 --lambda 4 --components 3 --xi "$(calculate '1 / sqrt(0.9252636 * 0.268227)')" >b.tsv
    agrees b.tsv components=3 m2 -2 0 0.03
}

@test "reweighting reaches another mass, and a source, which singles out an axis" {
    cluster-gen --size 25 --m2 -0.15 --lambda 1.823 --components 2 -q --seed 1 -n 60000 | measure --correlator >rows.tsv
    reweight --m2 -0.111 rows.tsv >a.tsv 2>/dev/null
    agrees a.tsv '' phi2 1.2640647 0 0.003
    cluster-gen --size 8 --m2 -2 --lambda 4 --components 2 -q --seed 1 -n 60000 | measure --correlator |
        reweight --source 0.15 --rows 2>/dev/null | average >b.tsv
    agrees b.tsv '' phibar 0.8164126 0 0.01
    [[ $(cell estimators <b.tsv) == improved ]]
    cluster-gen --size 8 --m2 -2 --lambda 4 --components 2 --source 0.15 -q --seed 1 -n 60000 | measure | average >c.tsv
    agree b.tsv '' c.tsv '' g_min 0.005
}

@test "the judge passes exact samples, and sees a favoured direction" {
    python -c "
import numpy as np
r = np.random.default_rng(1)
k = 4 * np.sin(np.pi * np.arange(4) / 4) ** 2
phi = np.fft.ifft2(np.fft.fft2(r.normal(size=(4000, 3, 4, 4))) / np.sqrt(np.add.outer(k, k) + 1)).real
np.save('exact.npy', phi)
np.save('skewed.npy', np.einsum('ab,nbxy->naxy', [[1, 0, 0], [0, 1, 0.03], [0, 0.03, 1]], phi))"
    cfg-convert --from npy --m2 1 --lambda 0 --components 3 exact.npy | cfg-judge >a.tsv
    cfg-convert --from npy --m2 1 --lambda 0 --components 3 skewed.npy -o skewed.cfg
    run -3 cfg-judge skewed.cfg
    [[ $output == *'FAIL: product_2_3'* ]]
}
