#!/usr/bin/env python3
"""A generator of one's own: Metropolis on many chains at once, written as a stream."""
import argparse
import struct
import sys
import zlib

import numpy as np

CHAINS, THERMALISATION = 100, 300


def sweep(phi: np.ndarray, args: argparse.Namespace, rng: np.random.Generator) -> None:
    shape = phi.shape[:-1]
    for site in np.ndindex(shape):
        around = sum(phi[site[:axis] + ((site[axis] + step) % extent,) + site[axis + 1:]]
                     for axis, extent in enumerate(shape) for step in (1, -1))
        both = np.array([phi[site], phi[site] + rng.uniform(-1.5, 1.5, CHAINS)])
        action = (len(shape) + args.m2 / 2) * both**2 + args.lam / 24 * both**4 - (around + args.source) * both
        phi[site] = np.where(rng.exponential(size=CHAINS) > action[1] - action[0], both[1], both[0])


def write_sealed(record: bytes) -> None:
    sys.stdout.buffer.write(record + struct.pack("<Q", zlib.crc32(record)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", default="20x20")
    parser.add_argument("--m2", type=float, required=True)
    parser.add_argument("--lambda", type=float, required=True, dest="lam")
    parser.add_argument("--source", type=float, default=0.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("-n", type=int, default=10000)
    args = parser.parse_args()

    header = (f"phi4-stream 1\nsize {args.size}\nm2 {args.m2}\nlambda {args.lam}\nsource {args.source}\n"
              f"seed {args.seed}\nchains {CHAINS}\nalgorithm metropolis\n").encode()
    sys.stdout.buffer.write(header + b"crc32 %08x\n" % zlib.crc32(header))
    rng = np.random.default_rng(args.seed)
    phi = np.zeros([int(extent) for extent in args.size.split("x")] + [CHAINS])
    for _ in range(THERMALISATION):
        sweep(phi, args, rng)
    for index in range(args.n):
        traj, chain = divmod(index, CHAINS)
        if chain == 0:
            sweep(phi, args, rng)
        write_sealed(struct.pack("<QQ", chain, traj + 1) + phi[..., chain].astype("<f8").tobytes())
    write_sealed(b"phi4-end" + struct.pack("<Q", args.n))


if __name__ == "__main__":
    main()
