#!/usr/bin/env bats
# How often the diagnostics miss a bad error, and how often they warn of a good one.
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# tally COLUMN TRUTH < TABLES: sets the percentages of rows that are `warned` of, and that are
# beyond 3 sigma and `silent`; and the `median` error.
tally() {
    local counts
    counts=$(awk -F '\t' -v name="$1" -v truth="$(awk "BEGIN { print $2 }")" '
        /^# warning/ { doubt = 1 }
        /^#/ { next }
        $1 == "size" { for (i = 1; i <= NF; i++) at[$i] = i; next }
        !(name in at) || $at[name "_err"] !~ /^[0-9]/ { exit 1 }
        { print $at[name "_err"], doubt + 0, (!doubt && (($at[name] - truth) / $at[name "_err"]) ^ 2 > 9); doubt = 0 }' |
        sort -g | awk '{ error[NR] = $1; warned += $2; silent += $3 }
            END { if (NR < 100) exit 1; print 100 * warned / NR, 100 * silent / NR, error[int(NR / 2)] }') || return
    read -r warned silent median <<<"$counts"
    echo "$1: $warned% warned of, $silent% silently beyond 3 sigma, median error $median"
}

# runs KIND ROWS RUNS
runs() {
    python "$BATS_TEST_DIRNAME/series.py" "$@" | average 2>/dev/null >runs.tsv
    echo -n "$1 of $2 rows, "
    tally x 0 <runs.tsv
}

@test "sound series draw a warning in at most 2 runs of 100" {
    for series in 'gaussian:0.5 300' 'gaussian:0.2 1000' 'gaussian:3 2000' 'exponential 500' 'squared:2 1000' 'spins:2 1000'; do
        runs "${series% *}" "${series#* }" 400
        holds "$warned <= 2 && $silent <= 2"
    done
}

@test "so do sound ensembles, in either phase" {
    while read -r generator; do
        many_seeds 100 "$generator -n 4000" 'measure | average' >runs.tsv
        tally phi2 0 <runs.tsv
        holds "$warned <= 2"
    done <<'END'
hmc-gen --size 4x4x4 --m2 0.1 --lambda 1
cluster-gen --size 8x8 --m2 -10.3 --lambda 100
hmc-gen --size 12x12 --m2 -0.1 --lambda 0.05
END
}

@test "a heavy tail leaves at most 3 runs of 100 silently beyond 3 sigma" {
    for kind in lognormal:1.5 lognormal:2 lognormal:3 pareto:1.5; do
        runs "$kind" 2000 400
        holds "$silent <= 3"
    done
}

@test "a slow, weak mode is in the error" {
    runs slow:0.1:200 20000 100
    holds "abs($median / 0.0158 - 1) < 0.15 && $silent <= 3"
    # Ten times the mode's tau are too few to see it every time. The windowed sum alone leaves 9%.
    runs slow:0.15:100 2000 600
    holds "abs($median / 0.0512 - 1) < 0.15 && $silent <= 5"
}

@test "the search for slow modes inflates at most 3 errors of white noise in 1000 by half" {
    local inflated
    # Averaging sums 20000 rows in 6667 bins, so these are as long as any. The bound is 4 sigma above 3 in 1000.
    inflated=$(for seed in {1..12}; do
        python -c "
import numpy as np
np.savetxt('white', np.random.default_rng($seed).integers(-9, 10, size=(6667, 500)), '%d')"
        average white 2>/dev/null | rows | tail -n 1 | tr '\t' '\n' | awk 'NR % 3 == 0'
    done | awk '{ n++; large += $1 > 1.5 * sqrt(30 / 6667); sum += $1 } END { print n == 6000 && sum / n < 1.07 * sqrt(30 / 6667) ? large : n }')
    holds "$inflated <= 18 + 4 * sqrt(18)"
}

@test "the tau of a sound run does not jump with a chance excess of slow waves" {
    hmc-gen "${WEAK[@]}" -n 400000 --seed 3 | measure | pick '' 'chain traj phibar' |
        awk -v OFS='\t' 'NR > 1 { $3 *= $3 } 1' | average >a.tsv
    holds "abs($(cell phibar_tau <a.tsv) - 0.57) < 0.3"
}

@test "poor overlap leaves at most 3 runs of 100 silently beyond 3 sigma, and good overlap no warning" {
    many_seeds 200 'hmc-gen --size 8x8 --m2 0.5 --lambda 0 -n 4000' 'measure | reweight --m2 0.25,0.3,0.35,0.4,0.5,0.7 || true' >runs.tsv
    for m2 in 0.25 0.3 0.35 0.4 0.5 0.7; do
        grep -E "^size|^# warning: 8x8 m2=$m2 |^8x8.${m2}[[:space:]]" runs.tsv >one.tsv
        for truth in "chi 1/$m2" 'binder 0'; do
            tally "${truth% *}" "${truth#* }" <one.tsv
            holds "$silent <= 3 && ($m2 < 0.5 || $warned <= 2)"
        done
    done
}

# The error also covers the choice of distances, so the true width is 0.8, and 100 seeds find it to 0.06.
@test "m_pole has unit pulls, where the nearest distances keep an excited state" {
    many_seeds 100 'cluster-gen --size 32 --m2 -1 --lambda 3 -n 20000' 'measure --correlator | average' >runs.tsv
    unit_pulls runs.tsv '' m_pole "$(cell gap size=32 <"$REFERENCE/exact-small.tsv")" 0.005 0.6
}

@test "extrapolations of exact sequences, massive and critical, are seldom beyond 3 sigma" {
    for sequence in chain:0.003:0.015 plane:0.003:0.015 plane:0.0003:0.002 cube:0.001:0.001 ising:0.001:0.025 ising:0.0001:0.002; do
        IFS=: read -r kind noise bound <<<"$sequence"
        python "$BATS_TEST_DIRNAME/sequences.py" "$kind" "$noise" 100 | extrapolate --column x --by run 2>/dev/null |
            sed '/^#/!s/^/size\t/; 2,$s/^size/2/' >runs.tsv
        tally x 0 <runs.tsv
        holds "$silent <= 5 && $warned <= 15 && $median < $bound"
    done
}
