#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# reaches RUN PRECISION BOUND: a row of pipelines/continuum.tsv, with no warning.
reaches() {
    local options column exact error
    IFS=$'\t' read -r _ options column exact error < <(pick "run=$1" <"$ROOT/pipelines/continuum.tsv" | tail -n 1)
    bash -c "continuum-ep ${options% --precision *} --precision $2 --of $column --quiet" >a.tsv
    agrees a.tsv '' "$column" "$exact" "$error" "$3"
    [[ $(cell doubts <a.tsv) == none || ($(cell doubts <a.tsv) == m_pole && $column != m_pole) ]]
}

# oscillator J: the ground state of the chain at m2 = 1, lambda = 24 with a cubic term of 3, by diagonalisation.
# Prints the mean field and the potential there.
oscillator() {
    python -c "
import numpy as np
x = np.linspace(-4, 4, 241); h = x[1] - x[0]
T = (np.eye(241) * 5 / 2 - (np.eye(241, k=1) + np.eye(241, k=-1)) * 4 / 3 + (np.eye(241, k=2) + np.eye(241, k=-2)) / 12) / 2 / h**2
E, psi = np.linalg.eigh(T + np.diag(x**2 / 2 + x**3 / 2 + x**4 - ($1) * x))
phi = psi[:, 0] ** 2 @ x
print('%.8f %.8f' % (phi, E[0] + ($1) * phi))"
}

@test "continuum-ep gives the anharmonic oscillator's coupling, gap and energy" {
    reaches oscillator 0.02 0.25
    reaches oscillator-pole 0.015 0.03
    reaches quartic-energy 0.005 0.0034
}

@test "continuum-ep gives the exact values of two dimensions, in both phases" {
    reaches plane 0.012 0.01
    reaches plane-energy 0.12 0.006
    reaches plane-well 0.006 0.0074
}

@test "a cubic term and a source give the oscillator's field, and its curve" {
    local theory=(--dimensions 1 --m2 1 --lambda 24 --cubic 3 --quiet)
    read -r phi U < <(oscillator -1)
    continuum-ep "${theory[@]}" --source -1 --of phi0 --precision 0.01 >row.tsv
    agrees row.tsv '' phi0 "$phi" 0 0.004
    read -r far far_U < <(oscillator 6)
    continuum-ep "${theory[@]}" --curve --precision 0.01 --plot curve.png >curve.tsv
    python -c "
import numpy as np, pandas
c = pandas.read_csv('curve.tsv', sep='\t', comment='#')
assert (np.diff(c.phibar) > 0).all()
at = lambda x, y: np.polyval(np.polyfit(c.phibar[abs(c.phibar - x) < 0.15] - x, y[abs(c.phibar - x) < 0.15], 3), 0)
print('rise\trise_err\tslope\tslope_err')
print(at($far, c.U) - at($phi, c.U), at($far, c.U_err), at($far, c.U1), at($far, c.U1_err), sep='\t')" >a.tsv
    agrees a.tsv '' rise "$far_U - $U" 0 0.04
    agrees a.tsv '' slope 6 0 0.12
    [[ -s curve.png ]]
}

@test "three dimensions agree with two loops, at another scale and with the field shifted" {
    # This is m2 = -0.5 at the scale 1, whose two-loop minimum of 1.7998 is good to 0.0005, shifted by -1.
    continuum-ep --dimensions 3 --m2 0.00242997 --lambda 1 --cubic 1 --source 0.330903363333333 --scale 10 --of phi0 --precision 0.002 -q >a.tsv
    agrees a.tsv '' phi0 0.7998 0.0005 0.0036
}
