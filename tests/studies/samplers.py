"""samplers.py KIND SAMPLES SEED FILE...: samples of a good or a subtly bad sampler, as .npz files of rising seeds.

Each aims at the free field of mass 1 on 8x8, whose exact samples come from its Fourier modes.
"""
import sys

import numpy as np

K2 = 4 * np.sin(np.pi * np.arange(8) / 8) ** 2
INVERSE = K2[:, None] + K2 + 1
PARITY = (-1) ** np.add.outer(np.arange(8), np.arange(8))


def colour(noise, inverse=INVERSE):
    return np.fft.ifft2(np.fft.fft2(noise) / np.sqrt(inverse)).real


def log_density(x, inverse=INVERSE):
    power = abs(np.fft.fft2(x)) ** 2 / 64
    return (np.log(inverse / (2 * np.pi)) - inverse * power).sum((1, 2)) / 2


def markov(noise, rho):
    for t in range(1, len(noise)):
        noise[t] = rho * noise[t - 1] + np.sqrt(1 - rho * rho) * noise[t]
    return colour(noise)


def metropolis(rng, proposals, inverse):
    log_w, at = log_density(proposals) - log_density(proposals, inverse), [0]
    for t in range(1, len(proposals)):
        at.append(t if np.log(rng.random()) < log_w[t] - log_w[at[-1]] else at[-1])
    return proposals[at]


def model(x, inverse):
    return dict(phi=x, log_q=log_density(x, inverse))


def defensive(rng, x):
    x = x * np.where(rng.random(len(x)) < 0.01, 3, 1)[:, None, None]
    return dict(phi=x, log_q=np.logaddexp(np.log(0.99) + log_density(x), np.log(0.01) + log_density(x, INVERSE / 9)))


def one_mode(factor):
    inverse = INVERSE.copy()
    inverse[2, 3] /= factor
    inverse[-2, -3] /= factor
    return inverse


def padded(noise):
    """A weak coupling across the boundary of the first axis, as zero padding leaves it."""
    shift = np.roll(np.eye(8), 1, 0)
    ring = 2 * np.eye(8) - shift - shift.T
    seamed = ring.copy()
    seamed[0, 7] = seamed[7, 0] = -0.7
    values, vectors = np.linalg.eigh(np.kron(seamed, np.eye(8)) + np.kron(np.eye(8), ring) + np.eye(64))
    return (noise.reshape(-1, 64) / np.sqrt(values) @ vectors.T).reshape(-1, 8, 8)


def samples(kind, rng, count):
    noise = rng.normal(size=(count, 8, 8))
    exact, wide = colour(noise), 0.9 * INVERSE
    return {
        "exact": lambda: exact,
        "markov": lambda: markov(noise, 0.8),
        "metropolis": lambda: metropolis(rng, colour(noise, wide), wide),
        "shuffled": lambda: rng.permutation(metropolis(rng, colour(noise, wide), wide)),
        "resampled": lambda: exact[rng.integers(count // 10, size=count)],
        "augmented": lambda: np.concatenate([(-1) ** k * np.roll(exact[: count // 4], k, 1) for k in range(4)]),
        "weighted": lambda: model(colour(noise, wide), wide),
        "defensive": lambda: defensive(rng, exact),
        "reverse": lambda: model(exact, wide),
        "slow": lambda: markov(noise, 0.998),
        "stuck": lambda: np.repeat(0.5 * exact[:3], count // 3, 0),
        "warming": lambda: exact * np.linspace(0.3, 1, count)[:, None, None],
        "scaled": lambda: 1.02 * exact,
        "heavy": lambda: colour(noise, INVERSE + 0.2),
        "anisotropic": lambda: colour(noise, 1.08 * K2[:, None] + 0.92 * K2 + 1),
        "sublattices": lambda: exact * (1 + 0.015 * PARITY),
        "stripes": lambda: exact * (1 + 0.015 * PARITY[0]),
        "padded": lambda: padded(noise),
        "one-mode": lambda: colour(noise, one_mode(1.25)),
        "narrow": lambda: model(colour(noise, 2.5 * INVERSE), 2.5 * INVERSE),
        "unnormalised": lambda: dict(phi=exact, log_q=log_density(exact) + 0.1),
        "reverse-one-well": lambda: dict(phi=exact, log_q=log_density(exact) + np.where(exact.mean((1, 2)) > 0, np.log(2), -500)),
    }[kind]()


def main(kind, count, first_seed, *files):
    for seed, file in enumerate(files, int(first_seed)):
        result = samples(kind, np.random.default_rng(seed), int(count))
        np.savez(file, **(result if isinstance(result, dict) else dict(phi=result)))


main(*sys.argv[1:])
