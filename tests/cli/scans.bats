#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

SCAN=(--size '4x4,8x8,6' --m2 '0.5,1' --lambda 1 -n 800 --seed 1 --quiet)

@test "a list of sizes gives the runs of each, with the extent and the volume as numbers" {
    hmc-gen "${SCAN[@]}" | measure | average >a.tsv
    [[ $(pick m2=1 'extent volume' <a.tsv | paste -sd ' ' | tr '\t' ' ') == 'extent volume 4 16 8 64 6 6' ]]
    hmc-gen --size 8x8 --m2 1 --lambda 1 -n 800 --seed 1 | measure | average | rows | cmp - <(pick 'size=8x8 m2=1' <a.tsv)
    [[ $(lpt2loop --size 4x4,6x6 --m2 1 --lambda 1 | pick '' volume | paste -sd ' ') == 'volume 16 36' ]]
    refuses 2 twice hmc-gen --size 20,20 --m2 1 --lambda 1
}

@test "pandas reads a scan over sizes with the correlator, before and after average" {
    hmc-gen "${SCAN[@]}" | measure --correlator | tee rows.tsv | average >a.tsv
    python -c "
import pandas
rows, means = (pandas.read_csv(f, sep='\t', comment='#') for f in ('rows.tsv', 'a.tsv'))
small = rows[rows['size'] == '4x4']
assert len(rows) == 4800 and (small.corr_3 == small.corr_1).all()
assert list(means.m_eff_3.isna()[:2]) == [True, True] and means.m_pole.dtype == float and len(means) == 6"
}

@test "plot-table takes formulas, and several columns to tell curves by" {
    printf 'size\tm2\txi\txi_err\n4x4\t1\t2\t0.4\n8x8\t1\t2\t0.4\n8x8\t2\t3\t0.4\n' >a.tsv
    plot-table a.tsv -x '-1/N^2 + sqrt(V)' -y xi/N --by m2,N --script >script
    grep -qx '3.9375 0.5 0.1' script
    [[ $(grep -c '^.curve' script) == 3 ]]
    refuses 1 'formula' plot-table a.tsv -x N -y '(xi/N'
}

@test "--show keeps errors and labels, which --columns leaves out" {
    hmc-gen "${SMALL[@]}" -n 2000 --seed 1 | measure >rows.tsv
    [[ $(fit-ep --method joint rows.tsv --show m_r | sed -n 1p) == $'size\tm2\tlambda\tpotential\tm_r\tm_r_err' ]]
    [[ $(average rows.tsv --columns chi | sed -n 1p) == chi ]]
}

@test "slips get a hint or a warning" {
    refuses 2 "did you mean '--lambda'" hmc-gen --m2 1 --lamda 1
    hmc-gen "${SMALL[@]}" -n 2000 --seed 1 | measure >rows.tsv
    refuses 2 "did you mean 'lambda_r'" average rows.tsv --show lamda_r
    refuses 1 "did you mean 'phi2'" plot-table rows.tsv -x traj -y ph2
    refuses 1 "did you mean 'action'" histogram rows.tsv --column acton
    run --separate-stderr hmc-gen --size 32 --m2 0:1:11 --lambda 1 --lambda 2 -n 16 -o a.cfg
    [[ $status == 0 && $stderr == *'only its first value'*'given twice'*'one dimension'* ]]
}

@test "on a terminal, progress counts the list and the time left" {
    python -c "import pty; pty.spawn('hmc-gen --size 4x4 --m2 1:3:1 --lambda 1 -n 100 -o a.cfg'.split())" </dev/null >screen
    grep -q '2 of 3: .* s left' screen
}

@test "completion offers a tool's options, and a choice's words" {
    eval "$(fit-ep --help=bash)"
    _phi4_fit-ep fit-ep --me fit-ep
    [[ ${COMPREPLY[*]} == --method ]]
    _phi4_fit-ep fit-ep ce --method
    [[ ${COMPREPLY[*]} == 'cep1 cep2' ]]
}
