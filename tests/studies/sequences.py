"""sequences.py KIND ERROR RUNS: exact sequences with Gaussian noise of this relative size, as one table.

The column `run` tells them apart, and x is shifted so that its limit is 0.
"""
import sys

import numpy as np


def tadpole(extent, dimensions, m2):
    """<phi^2> of the massive free field."""
    k2 = 4 * np.sin(np.pi * np.arange(extent) / extent) ** 2
    return (1 / (sum(np.ix_(*[k2] * dimensions)) + m2)).mean()


def massive(dimensions, m2, extents):
    return dimensions, extents, [tadpole(n, dimensions, m2) for n in extents], tadpole(128, dimensions, m2)


def ising_energy(extent):
    """The critical Ising model's energy per site, from Kaufman's partition function."""

    def log_z(k):
        gamma = np.arccosh(np.maximum(1, np.cosh(2 * k) / np.tanh(2 * k) - np.cos(np.pi * np.arange(2 * extent) / extent)))
        gamma[0] = 2 * k + np.log(np.tanh(k))
        products = [np.prod(2 * f(extent * gamma[odd::2] / 2) / np.exp(0.583 * extent)) for odd in (0, 1) for f in (np.cosh, np.sinh)]
        return np.log(2 * np.sinh(2 * k)) / 2 + np.log(sum(products)) / extent**2

    critical, step = np.log(1 + np.sqrt(2)) / 2, 1e-6
    return (log_z(critical + step) - log_z(critical - step)) / (2 * step)


def sequence(kind):
    extents = [8, 10, 12, 14, 16, 20, 24]
    return {
        "chain": lambda: massive(1, 0.1, extents),
        "plane": lambda: massive(2, 0.04, extents),
        "cube": lambda: massive(3, 0.25, [4, 5, 6, 8, 10, 12]),
        "ising": lambda: (2, extents, [ising_energy(n) for n in extents], np.sqrt(2)),
    }[kind]()


dimensions, sizes, values, limit = sequence(sys.argv[1])
rng, error = np.random.default_rng(1), float(sys.argv[2]) * limit
print("run size x x_err")
for run in range(int(sys.argv[3])):
    for size, value in zip(sizes, values):
        print(run, "x".join([str(size)] * dimensions), value - limit + error * rng.normal(), error)
