#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# exact_in RUN COLUMN: the value and its error in pipelines/continuum.tsv.
exact_in() {
    pick "run=$1 column=$2" 'exact exact_err' <"$ROOT/pipelines/continuum.tsv" | tail -n 1
}

# has FILE CONDITIONS RUN COLUMN BOUND
has() {
    local value error
    read -r value error < <(exact_in "$3" "$4")
    agrees "$1" "$2" "$4" "$value" "$error" "$5"
}

@test "an oscillator has its thermal derivatives and free energy, and when cold those of the vacuum" {
    continuum-ep --dimensions 1 --m2 1 --lambda 24 --temperature 0.01,1 --of U2 --precision 0.005 -q >a.tsv
    has a.tsv temperature=1 hot-oscillator U2 0.02
    has a.tsv temperature=1 hot-oscillator f 0.01
    has a.tsv temperature=1 hot-oscillator-coupling U4 0.1
    has a.tsv temperature=0.01 oscillator U4 0.7
}

@test "a hot plane has its screening mass and its free energy" {
    continuum-ep --dimensions 2 --m2 1 --lambda 24 --scale 1 --temperature 1 --of U2 --precision 0.015 -q >a.tsv
    has a.tsv '' hot-plane U2 0.018
    has a.tsv '' hot-plane m_pole 0.05
    has a.tsv '' hot-plane f 0.008
}

@test "the centroid potential gives the double well its susceptibility" {
    continuum-ep --dimensions 1 --m2 -2 --lambda 6 --temperature 0.5 --curve --potential constraint --reach 3 --precision 0.002 -q >curve.tsv
    python -c "
import numpy as np, pandas
c = pandas.read_csv('curve.tsv', sep='\t', comment='#')
assert (c.potential == 'constraint').all() and c.U.min() < -0.4
U2 = lambda U: 0.5 / np.average(c.phibar ** 2, weights=np.exp(-U / 0.5))
print('U2\tU2_err')
print(U2(c.U), U2(c.U + c.U_err) - U2(c.U), sep='\t')" >a.tsv
    has a.tsv '' hot-double-well U2 0.003
}

@test "a hot box of three dimensions at weak coupling is an ideal gas, as one loop has it" {
    local theory=(--dimensions 3 --m2 1 --lambda 0.01 --scale 1 --temperature 0.7) gas
    gas=$(awk 'BEGIN { for (n = 1; n < 40; n++) f -= exp(-n / 0.7) * (n / 0.7 + 1) * (0.7 / n) ^ 3 / (2 * atan2(0, -1)); printf "%.9f", f }')
    holds "abs($(continuum-ep "${theory[@]}" --loops 1 | cell f) - ($gas)) < 1e-7"
    continuum-ep "${theory[@]}" --of f --precision 0.05 --budget 25 -q >a.tsv 2>messages
    agrees a.tsv '' f "$gas" 0.0001 0.002
}

@test "the false vacuum of three dimensions has the field and the pressure of two loops" {
    continuum-ep --dimensions 3 --m2 -0.5 --lambda 1 --scale 1 --source 0.1 --wells --precision 0.003 --budget 12 -q >a.tsv 2>messages
    has a.tsv vacuum=metastable metastable-vacuum phi0 0.005
    has a.tsv vacuum=metastable metastable-vacuum pressure 0.001
    has a.tsv vacuum=stable stable-vacuum phi0 0.005
    # Twice the derivative of the two-loop potential by m2.
    agrees a.tsv vacuum=stable condensate 3.4871 0.002 0.02
}

@test "in two dimensions the pressure rises with the source by the jump, until the false vacuum decays" {
    continuum-ep --dimensions 2 --m2 -0.5 --lambda 1 --scale 1 --source -0.02,-0.04,-0.3 --wells --budget 6 -q >a.tsv 2>messages
    pick '' 'source phi0 phi0_err pressure pressure_err' <a.tsv | awk 'BEGIN { print "excess\texcess_err" }
        NR > 1 { jump += ($2 < 0 ? -$2 : $2) / 2; slope += ($1 < -0.03 ? $4 : -$4) / 0.04; variance += ($3 / 2) ^ 2 + ($5 / 0.02) ^ 2 / 2 }
        END { print slope - jump "\t" sqrt(variance) }' >slope.tsv
    agrees slope.tsv '' excess 0 0 0.03
    [[ $(cell vacuum source=-0.3 <a.tsv) == stable ]]
    grep -q 'source=-0.3: the runs have left the false vacuum' messages
}

@test "a very hot oscillator has the classical free energy" {
    # The integral over the position is elementary, and the first quantum correction is 0.038.
    continuum-ep --dimensions 1 --m2 0 --lambda 24 --temperature 20 --of f --precision 0.02 -q >a.tsv 2>messages
    agrees a.tsv '' f '-20 * log(sqrt(20 / 6.2831853) * 1.8128050 * 20 ^ 0.25) + 0.038' 0.001 0.8
}
