#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

@test "on random tilted chains m_pole has sound pulls, or else is marked, and is then a bound" {
    python "$BATS_TEST_DIRNAME/tilted_chains.py" "${CHAINS:-80}" >chains.tsv
    cluster-gen --theories chains.tsv -n 12000 --thermalize 300 --seed 1 -q | measure --correlator | average 2>/dev/null >runs.tsv
    pick '' 'm_pole m_pole_err m_pole_is_bound gap' <runs.tsv | awk '
        NR > 1 { pull = ($1 - $4) / $2 }
        NR > 1 && $3 { bad += pull < -4.5 }
        NR > 1 && !$3 { n++; sum += pull; errors += $2 / $4; bad += pull * pull > 4.5 ^ 2 }
        END {
            print n " of " NR - 1 " are unmarked, with the mean pull " sum / n " and the mean error " errors / n "; " bad " are wrong"
            exit bad || n < NR / 4 || (sum / n) ^ 2 > 0.25 + 4 / n || errors / n > 0.05
        }'
}
