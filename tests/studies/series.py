"""series.py KIND ROWS RUNS: that many seeded runs of a series whose mean is 0, as one table."""
import sys

import numpy as np


def autoregressive(rng, tau, shape):
    rho = (2 * tau - 1) / (2 * tau + 1)
    x = rng.normal(size=shape)
    for t in range(1, len(x)):
        x[t] = rho * x[t - 1] + np.sqrt(1 - rho * rho) * x[t]
    return x


def series(kind, rng, shape):
    name, *numbers = kind.split(":")
    a, b = (list(map(float, numbers)) + [0, 0])[:2]
    return {
        "gaussian": lambda: autoregressive(rng, a, shape),
        "squared": lambda: autoregressive(rng, a, shape) ** 2 - 1,
        "exponential": lambda: rng.exponential(size=shape) - 1,
        "spins": lambda: np.sign(autoregressive(rng, a, shape)),
        "lognormal": lambda: np.exp(a * rng.normal(size=shape) - a * a / 2) - 1,
        "pareto": lambda: rng.pareto(a, size=shape) - 1 / (a - 1),
        "slow": lambda: rng.normal(size=shape) + a * autoregressive(rng, b, shape),
    }[name]()


rows, runs = int(sys.argv[2]), int(sys.argv[3])
print("size m2 lambda x")
for run, values in enumerate(series(sys.argv[1], np.random.default_rng(1), (rows, runs)).T):
    print("\n".join(map(f"2 {run} 0 %.7g".__mod__, values)))
