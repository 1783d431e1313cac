#!/usr/bin/env bats
# shellcheck disable=SC2119 # rows reads standard input
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

@test "numpy reads our arrays, one chain after another" {
    hmc-gen --size 3x5 --m2 1 --lambda 1 --chains 4 -n 42 --seed 1 -q >a.cfg
    cfg-convert --to npy a.cfg -o a.npy
    cfg-convert --to text a.cfg -o a.txt
    cfg-convert --to npy --convention flow a.cfg -o flow.npy
    measure a.cfg >rows.tsv
    python -c "
import numpy as np, pandas
a, rows = np.load('a.npy'), pandas.read_csv('rows.tsv', sep='\t', comment='#').sort_values(['chain', 'traj'])
assert a.shape == (42, 3, 5) and np.allclose(a.mean(axis=(1, 2)), rows.phibar, rtol=0, atol=1e-13)
assert np.allclose(abs(np.fft.fft2(a)[:, 0, 1]) ** 2 / 15, rows.g_min)
assert (np.loadtxt('a.txt') == a.reshape(42, 15)).all() and np.allclose(np.load('flow.npy') * 2 ** 0.5, a)"
}

@test "every kind of array, and text, comes back as the same chains" {
    local theory=(--m2 1 --lambda 1 --chains 4 --seed 1)
    hmc-gen --size 3x5 "${theory[@]}" -n 1002 -q >a.cfg
    measure a.cfg | rows | sort >expected
    cfg-convert --to npy a.cfg -o a.npy
    python -c "
import numpy as np
a = np.load('a.npy')
for name, b in dict(big=a.astype('>f8'), fortran=np.asfortranarray(a), channel=a[:, None], last=np.asfortranarray(a[..., None]),
                    flat=a.reshape(-1, 15), single=np.asfortranarray(a.astype('>f4')), whole=a.astype(int)).items():
    np.save(name, b)"
    for name in a big fortran channel last; do
        cfg-convert --from npy "${theory[@]}" < <(cat $name.npy) | measure | rows | sort | cmp - expected
    done
    cfg-convert --from npy "${theory[@]}" --size 3x5 flat.npy | measure | rows | sort | cmp - expected
    cfg-convert --to text a.cfg | cfg-convert --from text --size 3x5 "${theory[@]}" | measure | rows | sort | cmp - expected
    holds "abs($(cfg-convert --from npy "${theory[@]}" single.npy | measure | average | cell chi) - $(measure a.cfg | average | cell chi)) < 1e-6"
    refuses 1 float32 cfg-convert --from npy "${theory[@]}" whole.npy
    refuses 1 'lattice of 3x5' cfg-convert --from npy "${theory[@]}" --size 5x3 a.npy
    refuses 1 'is cut' cfg-convert --from npy "${theory[@]}" < <(head -c -8 a.npy)
    refuses 1 'needs 4' cfg-convert --from text --size 2x2 --m2 1 --lambda 1 <<<'1 2 3'
}

@test "the identities pass a right sampler, and catch a wrong coupling or convention" {
    cluster-gen --size 8x8 --convention flow --m2 -4 --lambda 8 -n 20000 --seed 1 -q | cfg-convert --to npy --convention flow >a.npy
    check() {
        cfg-convert --from npy --chains 16 --m2 -4 "$@" a.npy | measure | average 2>messages >a.tsv
    }
    check --convention flow --lambda 8
    for pull in pull_virial pull_g_min pull_force pull_response; do
        holds "abs($(cell $pull <a.tsv)) < 4"
    done
    [[ ! -s messages && $(cell estimators <a.tsv) == improved ]]
    check --convention flow --lambda 8.16
    holds "abs($(cell pull_virial <a.tsv)) > 6"
    [[ $(cat messages) == *'identity fails'* && $(cell estimators <a.tsv) == plain ]]
    check --convention quarter --lambda 8
    holds "abs($(cell pull_virial <a.tsv)) > 50"
}

@test "fields in the kappa convention follow the kappa action" {
    cluster-gen --size 4x4 --convention kappa --kappa 0.2 --lambda 0.7 -n 20000 --every 4 --seed 1 -q | cfg-convert --to npy --convention kappa >a.npy
    python -c "
import numpy as np
a = np.load('a.npy')
force = -0.4 * sum(np.roll(a, s, axis) for s in (1, -1) for axis in (1, 2)) + 2 * a + 2.8 * a * (a * a - 1)
virial = (a * force).mean(axis=(1, 2))
error = virial.reshape(100, -1).mean(axis=1).std() / 10
assert abs(virial.mean() - 1) < 4 * error < 0.03"
}

@test "every spelling of a float that NumPy reads is read, and no unknown version" {
    python -c "
import numpy as np
for name, version in [('f8', 1), ('<d', 2), ('>f', 3), ('float32', 1), ('|f8', 1), ('double', 1), ('f8', 9), ('f88', 1)]:
    text = repr(dict(descr=name, fortran_order=False, shape=(1, 2))).encode() + b'\\n'
    values = np.array([1, 2], 'f8' if name == 'f88' else name).tobytes()
    file = 'bad' if version == 9 or name == 'f88' else 'good'
    with open(f'{file}-{version}-{name}.npy', 'wb') as out:
        out.write(b'\\x93NUMPY' + bytes([version, 0]) + len(text).to_bytes(2 if version == 1 else 4, 'little') + text + values)
    assert file == 'bad' or list(np.load(out.name)[0]) == [1, 2]"
    for file in good-*; do
        [[ $(cfg-convert --from npy --m2 1 --lambda 1 "$file" | measure | cell phibar) == 1.5 ]]
    done
    refuses 1 'version 9.0' cfg-convert --from npy --m2 1 --lambda 1 bad-9-f8.npy
    refuses 1 float32 cfg-convert --from npy --m2 1 --lambda 1 bad-1-f88.npy
}

@test "archives, samples last, and chains of draws come back as the same chains, with their weights" {
    local theory=(--m2 1 --lambda 1 --seed 1 --size 3x5) name
    hmc-gen "${theory[@]}" --chains 4 -n 40 -q | cfg-convert --to npy -o a.npy
    python -c "
import numpy as np
a, q = np.load('a.npy'), np.arange(40.)
draws = a.reshape(4, 10, 3, 5)
np.savez('plain', a); np.savez_compressed('packed', other=q, phi=a); np.save('q', q); np.savetxt('q.txt', q)
np.save('q2', np.asfortranarray(q.reshape(4, 10)))
for name, b in dict(last=np.moveaxis(a, 0, -1), draws=draws, lastdraws=draws.transpose(2, 3, 0, 1)).items():
    np.save(name, np.ascontiguousarray(b)); np.save(name + 'f', np.asfortranarray(b))"
    back() {
        cfg-convert --from npy "${theory[@]}" "$@" | measure | rows | sort
    }
    back --chains 4 a.npy --log-q q.npy >expected
    for name in plain.npz 'packed.npz --key phi' last.npy lastf.npy; do
        # shellcheck disable=SC2086 # a file, perhaps with its key
        back --chains 4 $name --log-q q.txt | cmp - expected
    done
    for name in draws drawsf lastdraws lastdrawsf; do
        back $name.npy --log-q q2.npy | cmp - expected
    done
    refuses 1 'other phi' cfg-convert --from npy "${theory[@]}" packed.npz
    refuses 1 '600 values' cfg-convert --from npy "${theory[@]}" a.npy --log-q a.npy
    flip packed.npz 1000
    refuses 1 damaged cfg-convert --from npy "${theory[@]}" packed.npz --key phi
    refuses 1 h5py cfg-convert --from npy "${theory[@]}" <(printf '\211HDF\r\n')
}

@test "an ambiguous shape is named, and still read with the samples first" {
    python -c "
import numpy as np
for name, shape in dict(flat=(9, 16), draws=(2, 5, 4, 4), last=(4, 4, 9), cube=(4, 4, 4)).items(): np.save(name, np.ones(shape))"
    for case in 'flat.npy:flattened' 'draws.npy:chains and draws' 'last.npy:samples last' 'cube.npy --size 4x4:--sample-axis'; do
        # shellcheck disable=SC2086 # a file, perhaps with a size
        cfg-convert --from npy --m2 1 --lambda 1 ${case%:*} 2>messages >a.cfg
        grep -q "ambiguous.*${case#*:}" messages
    done
}

@test "convert-table rescales what it knows, names the rest, and cannot be mistaken for standard" {
    local theory=(--size 4x4 --convention kappa --kappa 0.32 --lambda 0.4)
    run --separate-stderr constrain-gen "${theory[@]}" --phibar 0.7 -n 2000 --seed 1 -o a.cfg
    [[ $stderr == *'kappa=0.32 lambda=0.4 constraint=0.7:'* ]]
    measure a.cfg | awk -f "$ROOT/docs/examples/kurtosis.awk" | average >standard.tsv
    convert-table --convention kappa standard.tsv >a.tsv 2>messages
    grep -q 'left as they are: kurtosis kurtosis_err $' messages
    holds "abs($(cell phibar 'kappa=0.32 lambda=0.4 constraint=0.7' <a.tsv) - 0.7) < 1e-12"
    holds "abs($(cell U2_err <a.tsv) / $(cell U2_err <standard.tsv) - 0.64) < 1e-9"
    holds "abs($(cell action <a.tsv) - $(cell action <standard.tsv) - 0.4) < 1e-9"
    [[ $(cell lambda_r <a.tsv) == "$(cell lambda_r <standard.tsv)" ]]
    refuses 1 'kappa convention' fit-ep --method cep2 a.tsv
    refuses 1 already convert-table --convention flow a.tsv
}

@test "convert-table knows its columns in any letter case, and gives the renormalised coupling in the convention" {
    printf 'Size\tM2\tLambda\tPhiBar\tPhibar_Err\tz\n4x4\t1\t6\t2\t0.2\t3\n' >upper.tsv
    convert-table --convention flow upper.tsv >a.tsv
    holds "abs($(cell phibar 'lambda=1 z=3' <a.tsv) - sqrt(2)) < 1e-12 && abs($(cell phibar_err <a.tsv) - sqrt(0.02)) < 1e-12"
    refuses 1 'not a number' convert-table --convention flow <(sed 's/\t2\t/\tabc\t/' upper.tsv)
    lpt2loop --convention quarter --m2 1 --lambda 0.001 | convert-table --convention quarter >b.tsv
    holds "abs($(cell lambda_r_prime <b.tsv) - 0.001) < 2e-6 && abs($(cell lambda_r <b.tsv) - 0.006) < 1e-5"
}

@test "an archive's foreign compression is named, and a name that occurs twice is its last array" {
    python -W ignore -c "
import numpy as np, zipfile
np.save('one', np.ones((1, 2))); np.save('two', 2 * np.ones((1, 2)))
with zipfile.ZipFile('bzip2.npz', 'w', zipfile.ZIP_BZIP2) as archive: archive.write('one.npy', 'phi.npy')
with zipfile.ZipFile('twice.npz', 'w') as archive: [archive.write(name, 'phi.npy') for name in ('one.npy', 'two.npy')]"
    flip bzip2.npz "$(($(grep -abo $'PK\1\2' bzip2.npz | cut -d : -f 1) + 11))" # now an unknown method
    refuses 1 numpy.savez cfg-convert --from npy --m2 1 --lambda 1 - <bzip2.npz
    [[ $(cfg-convert --from npy --m2 1 --lambda 1 twice.npz --key phi | measure | cell phibar) == 2 ]]
}

@test "float16 is read as NumPy reads it" {
    python -c "
import numpy as np
a = np.arange(65536, dtype='u2').view('f2'); a = a[np.isfinite(a)].reshape(-1, 2)
np.save('little', a); np.save('big', a.astype('>f2')); np.save('double', a.astype(float)); np.save('inf', np.full((1, 2), np.inf, 'f2'))"
    for name in little big double; do
        cfg-convert --from npy --m2 1 --lambda 1 $name.npy | cfg-convert --to text >$name.txt
    done
    cmp little.txt double.txt
    cmp big.txt double.txt
    run -1 cfg-convert --from npy --m2 1 --lambda 1 inf.npy -o a.cfg
}

@test "the batch files of one run give the stream of their joined array" {
    python -c "
import numpy as np
a, q = np.random.default_rng(1).normal(size=(4, 10, 3, 5)).astype('f4'), np.arange(40.).reshape(4, 10)
np.save('all', a); np.save('q', q); np.save('other', a[:, :, :2])
flat = a.reshape(40, 3, 5)
np.save('flat1', flat[:7]); np.save('flat2', np.asfortranarray(flat[7:].astype(float)))
np.savez('draws1', phi=a[:, :3], log_q=q[:, :3]); np.savez('draws2', phi=np.asfortranarray(a[:, 3:]), log_q=q[:, 3:])"
    back() {
        cfg-convert --from npy --m2 1 --lambda 1 --size 3x5 "$@" | measure | rows | sort
    }
    back all.npy --log-q q.npy >expected
    back flat1.npy flat2.npy --chains 4 --log-q q.npy | cmp - expected
    back draws1.npz draws2.npz --key phi --log-q q.npy | cmp - expected
    back draws1.npz draws2.npz --key phi --log-q-key log_q | cmp - expected
    refuses 1 'other.npy' cfg-convert --from npy --m2 1 --lambda 1 flat1.npy other.npy
    refuses 1 'flat1.npy' cfg-convert --from npy --m2 1 --lambda 1 --size 3x5 all.npy flat1.npy
}
