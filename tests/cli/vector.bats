#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

VECTOR=(--size 4x5 --m2 -1 --lambda 3 --components 3)

@test "a stream of several components says so in a way that no reader may ignore, and one component is unchanged" {
    hmc-gen -q "${VECTOR[@]}" -n 16 --seed 1 -o a.cfg
    [[ $(head -n 1 a.cfg) == 'phi4-stream 3' ]]
    grep -aqx '!components 3' a.cfg
    [[ $(cfg-info a.cfg | cell n components=3) == 16 ]]
    hmc-gen "${SMALL[@]}" --components 1 -n 16 --seed 1 -o b.cfg
    [[ $(head -n 1 b.cfg) == 'phi4-stream 1' ]]
    cmp <(measure b.cfg | rows) <(hmc-gen "${SMALL[@]}" -n 16 --seed 1 | measure | rows)
}

@test "stored streams of several components give their stored rows" {
    cmp <(measure "$FIXTURES"/components/{spins,multicanonical}.cfg | rows) <(rows "$FIXTURES/components/rows.tsv")
}

@test "every update of several components gives the same bytes on each path and with any threads, and resumes" {
    local run path
    while read -ra run; do
        rm -f whole.cfg part.cfg
        run+=(-q --seed 1 --thermalize 40)
        "${run[@]}" -n 32 --threads 1 -o whole.cfg 2>/dev/null
        for path in portable avx2 avx512; do
            PHI4_SIMD=$path hmc-gen "${SMALL[@]}" -n 1 >/dev/null 2>&1 || continue
            PHI4_SIMD=$path "${run[@]}" -n 32 --threads 2 2>/dev/null | cmp - whole.cfg
        done
        "${run[@]}" -n 19 -o part.cfg 2>/dev/null
        "${run[0]}" -q --resume part.cfg -n 32 2>/dev/null
        cmp <(measure whole.cfg | rows) <(measure part.cfg | rows)
    done <<END
hmc-gen ${VECTOR[*]} --source 0.1 --sextic 1
hmc-gen ${VECTOR[*]} --multicanonical
constrain-gen ${VECTOR[*]} --phibar 0.3 --chains 2
cluster-gen ${VECTOR[*]} --source 0.1
cluster-gen ${VECTOR[*]} --chains 1
cluster-gen ${VECTOR[*]} --acceptance 0.8
cluster-gen --size 3x3x4 --m2 -20 --lambda 100 --components 4
END
}

@test "measure's columns of several components are their definitions" {
    hmc-gen -q "${VECTOR[@]}" --sextic 2 --source 0.3 -n 4 --chains 1 --seed 1 -o a.cfg
    cfg-convert --to npy a.cfg -o a.npy
    measure --correlator a.cfg >rows.tsv
    python -c "
import numpy as np, pandas as pd
for phi, (_, row) in zip(np.load('a.npy'), pd.read_csv('rows.tsv', sep='\t', comment='#').iterrows()):
    mean, square = phi.mean((1, 2)), (phi**2).sum(0)
    along = np.tensordot(mean / np.linalg.norm(mean), phi, 1)
    mode = lambda a, b: (np.fft.fft(a.sum(0))[1].conj() * np.fft.fft(b.sum(0))[1]).real / 20
    corr = lambda a: a.sum(0) @ np.roll(a.sum(0), 2) / 20
    links = sum(((np.roll(phi, 1, axis) - phi) ** 2).sum(0) for axis in (1, 2)) / 2
    expected = dict(phibar=phi[0], phi2=square, phi3=square * phi[0], phi5=square**2 * phi[0], phi6=square**3,
        action=links - square / 2 + square**2 / 8 + square**3 / 360 - 0.3 * phi[0], radius=along, phi2_radial=along**2,
        phi3_radial=square * along, phi4_radial=square * along**2, phi5_radial=square**2 * along, radial_cube=along**3,
        g_min=mode(phi[0], phi[0]), g_min_cross=mode(phi[0], square * phi[0]), g_min_radial=mode(along, along),
        g_min_cross5_radial=mode(along, square**2 * along), g_min_tangential=(sum(mode(a, a) for a in phi) - mode(along, along)) / 2,
        corr_2=corr(phi[0]), transverse_corr_2=(corr(phi[1]) + corr(phi[2])) / 2)
    for name, value in expected.items():
        assert abs(np.mean(value) - row[name]) < 1e-10, name"
}

@test "an array may have its components first or last, flattened, in any order, or as complex numbers" {
    local theory=(--m2 -1 --lambda 3) file
    hmc-gen -q --size 4x5 "${theory[@]}" --components 2 -n 7 --chains 1 --seed 1 -o a.cfg
    cfg-convert --to npy a.cfg -o first.npy
    cfg-convert --to npy --component-axis last a.cfg -o last.npy
    python -c "
import numpy as np
a = np.load('first.npy')
assert a.shape == (7, 2, 4, 5) and (np.load('last.npy') == np.moveaxis(a, 1, -1)).all()
np.save('fortran.npy', np.asfortranarray(a))
np.save('fortran-last.npy', np.asfortranarray(np.load('last.npy')))
np.save('late.npy', np.moveaxis(a, 0, -1).copy())
np.save('flat.npy', np.asfortranarray(np.load('last.npy').reshape(7, 40)))
np.save('complex.npy', a[:, 0] + 1j * a[:, 1])
np.save('swapped.npy', np.asfortranarray(np.load('complex.npy')).astype('>c16'))
np.save('square.npy', a[:, :, :2, :2])"
    same() { cmp <(cfg-convert "${theory[@]}" --seed 1 "$@" 2>&1 | measure | rows) <(measure a.cfg | rows); }
    for file in first last fortran fortran-last; do same --from npy --components 2 "$file.npy"; done
    same --from npy --components 2 --size 4x5 late.npy
    same --from npy --components 2 --size 4x5 --component-axis last flat.npy
    same --from npy complex.npy
    same --from npy swapped.npy
    cfg-convert --to text a.cfg >a.txt
    same --from text --components 2 --size 4x5 --component-axis first a.txt
    cfg-convert --from npy "${theory[@]}" --components 2 square.npy -o b.cfg 2>messages
    grep -q -- '--component-axis settles it' messages
    refuses 1 'has two components' cfg-convert --from npy "${theory[@]}" --components 3 complex.npy -o c.cfg
    refuses 1 '(configurations, 3, extents...)' cfg-convert --from npy "${theory[@]}" --components 3 first.npy -o c.cfg
}

@test "a list of components gives one table, and a convention scales every component" {
    cluster-gen -q --size 4x4 --m2 0.5 --lambda 1 --components 1,2 -n 4000 --seed 1 | measure | average >a.tsv
    [[ $(rows a.tsv | wc -l) == 3 && $(cell chi components=1 <a.tsv) != "$(cell chi components=2 <a.tsv)" ]]
    free-energy -q --size 4 --m2 2 --lambda 0 --components 1,3 | convert-table --convention flow >b.tsv
    holds "abs(3 * $(cell log_z components=1 <b.tsv) - $(cell log_z components=3 <b.tsv)) < 1e-9"
}

@test "what needs one component is refused, with the reason" {
    refuses 2 'whole number' hmc-gen "${SMALL[@]}" --components 2.5
    refuses 2 'components' hmc-gen "${SMALL[@]}" --components 65
    refuses 2 'turn smoothly' constrain-gen "${VECTOR[@]}" --phibar 0.1 --update pair
    hmc-gen -q "${VECTOR[@]}" -n 400 --seed 1 | measure >rows.tsv
    refuses 1 'ring' average --phase broken rows.tsv
    refuses 1 'one component' find-coexistence rows.tsv
    refuses 1 'no wall' interface-tension <(printf 'size components barrier barrier_err\n8x8 2 3 0.1\n')
    refuses 1 'whole number' average <(sed 's/\t3\t3\t/\t3\t0\t/' rows.tsv)
}

@test "limits and crossings keep each number of components apart" {
    printf 'size components chi chi_err\n4x4 2 1.25 0.01\n8x8 2 1.125 0.01\n6x6 3 2.5 0.01\n12x12 3 2.25 0.01\n' |
        extrapolate --column chi --power 1 >a.tsv 2>/dev/null
    holds "abs($(cell chi components=2 <a.tsv) - 1) < 1e-9 && abs($(cell chi components=3 <a.tsv) - 2) < 1e-9"
}

@test "a table that has lost its components or its radius is not taken silently" {
    hmc-gen "${VECTOR[@]}" | measure >rows.tsv
    pick '' 'size m2 lambda chain traj phibar radius phi2 phi3 phi4' <rows.tsv | average 2>log >/dev/null
    grep -q "none 'components'" log
    pick '' 'size m2 lambda components chain traj phibar phi2' <rows.tsv | average 2>log >/dev/null
    grep -q "need the column 'radius'" log
}

@test "a multicanonical run with many components does not stick at the centre" {
    hmc-gen --size 4x4 --components 16 --m2 0.5 --lambda 0 --multicanonical -n 20000 --seed 1 2>log | measure | average >a.tsv
    agrees a.tsv '' U2 0.5 0 0.005
    holds "$(awk '/round trips/ { print $(NF - 2) }' log) > 60"
}
