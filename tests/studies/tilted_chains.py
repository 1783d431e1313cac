"""tilted_chains.py COUNT [FIRST]: chains with a source, drawn at random, and their exact lowest level.

They range from one well to two deep ones, and are 6 to 16 correlation lengths long.
"""

import math
import sys

import numpy as np

NEGLIGIBLE_ACTION = 60
LONGEST = 200


def gap(m2, coupling, source):
    """From the two largest eigenvalues of the transfer matrix."""
    reach = 1 + math.sqrt(max(0, -6 * m2 / coupling) + math.sqrt(24 * NEGLIGIBLE_ACTION / coupling))
    phi = np.linspace(-reach, reach, 201)
    action = m2 / 2 * phi**2 + coupling / 24 * phi**4 - source * phi
    action -= action.min()
    values = np.linalg.eigvalsh(np.exp(-((phi[:, None] - phi) ** 2 + action[:, None] + action) / 2))
    return math.log(values[-1] / values[-2])


def random_chain(index):
    random = np.random.default_rng([index, 1])
    while True:
        coupling = 10 ** random.uniform(-1.7, 0.7)
        m2 = random.uniform(-1.3, 0.4) * coupling ** (2 / 3)
        source = random.choice([-1, 1]) * 10 ** random.uniform(-1.3, 0.1) * math.sqrt(coupling)
        couplings = [float(f"{value:.3g}") for value in (m2, coupling, source)]
        mass = gap(*couplings)
        size = max(8, math.ceil(random.uniform(6, 16) / mass))
        if size <= LONGEST:
            return size, *couplings, f"{mass:.9g}"


first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
print("size", "m2", "lambda", "source", "gap", sep="\t")
for number in range(first, first + int(sys.argv[1])):
    print(*random_chain(number), sep="\t")
