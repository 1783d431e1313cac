# Loaded by every bats file. Each test runs in an empty folder, with the tools on its PATH.
# shellcheck disable=SC2034,SC2154 # variables are shared with the tests and with bats

bats_require_minimum_version 1.5.0

ROOT=$(realpath "$BATS_TEST_DIRNAME/../..")
REFERENCE=$ROOT/tests/reference
FIXTURES=$ROOT/tests/fixtures
PATH=${PHI4_BUILD:-$ROOT/build}/bin:$ROOT/pipelines/bin:$PATH
[[ -z ${PHI4_SANITIZED:-} || $BATS_TEST_FILENAME != */@(physics/*|cli/drivers.bats|cli/continuum.bats) ]] || PATH=$PHI4_BUILD/mixed:$PATH
WEAK=(--m2 0.1 --lambda 0.1 --quiet)
SMALL=(--size 4x4 --m2 0.5 --lambda 1 --quiet)

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# cell COLUMN [CONDITIONS] < TABLE: that cell of the one row that meets the conditions. A failure
# within $(...) goes unseen, so it also prints nan, which no other helper accepts.
cell() {
    local text
    text=$(pick "${2:-}" "$1" | tail -n +2 | tr '\n' ' ')
    [[ $text =~ ^[^\ ]+\ $ ]] || text='nan '
    echo "${text% }"
    [[ $text != 'nan ' ]]
}

# holds 'AWK CONDITION', of numbers and functions only: awk takes a word or an empty argument for 0.
holds() {
    local words
    words=$(sed -E 's/(abs|sqrt|exp|log|sin)\(/(/g; s/[0-9.]e[-+]?[0-9]/0/g' <<<"$1")
    [[ $words != *[[:alpha:]]* && ! $words =~ \(\ *\) ]] &&
        awk "function abs(x) { return x < 0 ? -x : x } BEGIN { exit !($1) }" && return
    echo "does not hold: $1"
    return 1
}

# agrees FILE CONDITIONS COLUMN VALUE ERROR BOUND: the estimate is within 4 sigma of an independent
# VALUE with its ERROR, and its own error is positive and below BOUND.
agrees() {
    local ours error
    ours=$(cell "$3" "$2" <"$1") && error=$(cell "$3_err" "$2" <"$1") || return
    echo "$3 where $2: $ours +- $error against $4 +- $5"
    holds "abs($ours - ($4)) <= 4 * sqrt($error ^ 2 + ($5) ^ 2) && $error > 0 && $error < $6"
}

# agree FILE CONDITIONS FILE CONDITIONS COLUMN BOUND: the same between two of our own estimates.
agree() {
    local value error
    value=$(cell "$5" "$4" <"$3") && error=$(cell "$5_err" "$4" <"$3") || return
    holds "$error < $6" && agrees "$1" "$2" "$5" "$value" "$error" "$6"
}

# matches_row FILE CONDITIONS REFERENCE CONDITIONS COLUMN BOUND: against a row of tests/reference,
# whose values are good to 1e-4 of themselves beyond their errors.
matches_row() {
    local value error
    value=$(cell "$5" "$4" <"$REFERENCE/$3.tsv") && error=$(cell "$5_err" "$4" <"$REFERENCE/$3.tsv") || return
    agrees "$1" "$2" "$5" "$value" "$error + 2.5e-5 * $value" "$6"
}

# exact M2 QUANTITY AT: the value on 3x4.
exact() {
    cell value "m2=$1 quantity=$2 at=$3" <"$REFERENCE/exact-3x4.tsv"
}

# chain SIZE M2 LAMBDA COLUMN: the value on that chain.
chain() {
    cell "$4" "size=$1 m2=$2 lambda=$3" <"$REFERENCE/chains.tsv"
}

# pulls FILE CONDITIONS COLUMN TRUTH: (value - truth)/error and the error, for each row that meets
# the conditions. All of them must have both.
pulls() {
    holds "abs($4) >= 0" >&2 || return
    pick "$2" <"$1" | awk -F '\t' -v truth="$4" -v name="$3" '
        !/(^|\t)-?[0-9]/ { split("", at); for (i = 1; i <= NF; i++) at[$i] = i; next }
        !(name in at && (name "_err") in at) { exit 1 }
        $at[name] !~ /^-?[0-9]/ || $at[name "_err"] !~ /^[0-9]/ || $at[name "_err"] == 0 { exit 1 }
        { print ($at[name] - truth) / $at[name "_err"], $at[name "_err"] }'
}

# unit_pulls FILE CONDITIONS COLUMN TRUTH BOUND [LEAST_WIDTH [TRUTH_ERROR]]: over 100 rows or more,
# the pulls have a mean within 4 sigma of 0 and a width from 0.8 to 1.2, and the mean error is
# below BOUND.
unit_pulls() {
    pulls "$1" "$2" "$3" "$4" >pulls.txt || return
    awk -v bound="$5" -v least="${6:-0.8}" -v shared="${7:-0}" -v name="$3" '
        { n++; sum += $1; squares += $1 * $1; errors += $2 }
        END {
            if (n < 100) exit 1
            mean = sum / n; width = sqrt(squares / n - mean * mean)
            print name ": " n " pulls, mean " mean ", width " width ", error " errors / n
            exit !(mean * mean < 16 * (1 / n + (shared * n / errors) ^ 2) && width > least && width < 1.2 && errors / n < bound)
        }' pulls.txt
}

# refuses STATUS PATTERN COMMAND...: one line on standard error, and no output.
refuses() {
    local expected=$1 pattern=$2
    shift 2
    run --separate-stderr "$@"
    echo "$* gave status $status and: $stderr"
    [[ $status == "$expected" && $stderr == *$pattern* && ${#stderr_lines[@]} == 1 && -z $output ]]
}

# shellcheck disable=SC2120 # with or without files
rows() {
    grep -v '^#' "$@"
}

# The first Python that has NumPy and pandas; a private one on the PATH often has not.
python() {
    local candidate
    for candidate in /usr/bin/python3 python3; do
        if "$candidate" -c 'import sys, importlib.util as u; sys.exit(not (u.find_spec("numpy") and u.find_spec("pandas")))' 2>/dev/null; then
            "$candidate" "$@"
            return
        fi
    done
    echo "no python3 has numpy and pandas; run make deps" >&2
    return 1
}

# flip FILE OFFSET: changes one bit in place.
flip() {
    local byte
    byte=$(od -An -tu1 -j "$2" -N 1 "$1")
    printf %b "\\0$(printf %o $((byte ^ 1)))" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# many_seeds COUNT 'GENERATOR' 'REST OF THE PIPE': the tables of that many seeds.
many_seeds() {
    local seed
    for ((seed = 1; seed <= $1; seed++)); do
        bash -o pipefail -c "$2 --quiet --threads 1 --seed $seed | $3" 2>/dev/null || return
    done
}

# noise 'PYTHON': with 20000 Gaussian numbers x, their indices t, and a generator r.
noise() {
    python -c "import numpy as np; r = np.random.default_rng(1); x = r.normal(size=20000); t = np.arange(20000); $1"
}

# study [MAKE ARGUMENTS]: the pipelines, with small runs.
study() {
    make -r -f "$ROOT/pipelines/figures.mk" BIN="${PHI4_BUILD:-$ROOT/build}/bin" STATS=quick "$@"
}

# judge_sampler KIND FILE [OPTIONS]: cfg-judge on a file of tests/studies/samplers.py.
judge_sampler() {
    local options=()
    [[ ! $1 =~ ^(weighted|defensive|narrow|unnormalised|reverse.*)$ ]] || options+=(--log-q-key log_q)
    [[ $1 != reverse* ]] || options+=(--reverse)
    cfg-convert --from npy --m2 1 --lambda 0 --key phi "${options[@]}" "$2" | cfg-judge "${@:3}"
}
