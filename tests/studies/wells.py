"""wells.py COUNT: tilted chains with several wells, drawn at random but always the same, and their exact wells.
wells.py SIZE M2 LAMBDA SEXTIC SOURCE: the wells of one chain.

The density of the mean field is the Fourier transform of the partition function at an imaginary source.
"""

import sys

import numpy as np

SITE_POINTS, FIELD_POINTS = 81, 400
LOWEST_BARRIER = 0.3  # a shallower dip is not expected of a fit
HIGHEST_RISE = 8  # above the deepest well, for a well or a ridge
NEGLIGIBLE_ACTION = 40
TRUSTED_DENSITY = 1e-8  # of its peak; below it the transform is rounding


class Chain:
    def __init__(self, size, m2, coupling, sextic, source):
        site = np.poly1d([sextic / 720, 0, coupling / 24, 0, m2 / 2, -source, 0])
        site -= site(site.deriv().roots.real).min()
        self.size, self.reach = size, np.abs((site - NEGLIGIBLE_ACTION).roots).max()
        phi, step = np.linspace(-self.reach, self.reach, SITE_POINTS, retstep=True)
        hopping = np.exp(-((phi[:, None] - phi) ** 2) / 2 - site(phi))
        # With these frequencies the transform has a period that the sum of the fields cannot span.
        self.frequencies = np.arange(0, np.pi / step, np.pi / (size * self.reach))
        self.transform = np.array([np.trace(np.linalg.matrix_power(hopping * np.exp(1j * k * phi), size)) for k in self.frequencies])
        self.transform[0] /= 2

    def density(self, field, order=0):
        """Of the mean field, or a derivative of it."""
        exponent = -1j * self.frequencies * self.size
        return (self.transform * exponent**order * np.exp(exponent * field)).sum().real

    def potential(self, field):
        """The first four derivatives of the tilted constraint potential."""
        a, b, c, d = (self.density(field, order) / self.density(field) for order in range(1, 5))
        return -np.array([a, b - a * a, c - 3 * a * b + 2 * a**3, d - 4 * a * c - 3 * b * b + 12 * a * a * b - 6 * a**4]) / self.size

    def extremum(self, field):
        for _ in range(20):
            slope, curvature, *_ = self.potential(field)
            field -= slope / curvature
        return field


def wells(*theory):
    """For each, its place, U2 to U4, its weight and its barrier; and the highest rise of any ridge."""
    chain = Chain(*theory)
    fields = np.linspace(-chain.reach, chain.reach, FIELD_POINTS)
    densities = np.array([chain.density(field) for field in fields])
    trusted = fields[densities > TRUSTED_DENSITY * densities.max()]
    if np.diff(trusted).max() > 1.5 * (fields[1] - fields[0]):
        return [], np.inf
    slopes = [chain.potential(field)[0] for field in trusted]
    turns = [chain.extremum(trusted[i]) for i in range(len(trusted) - 1) if slopes[i] * slopes[i + 1] < 0]
    edges = [trusted[0], *turns[1::2], trusted[-1]]
    nodes, shares = np.polynomial.legendre.leggauss(60)
    weights = [(b - a) * shares @ [chain.density((a + b + (b - a) * x) / 2) for x in nodes] for a, b in zip(edges, edges[1:])]
    rows = []
    for i, field in enumerate(turns[::2]):
        barrier = np.log(chain.density(field) / max(map(chain.density, edges[i : i + 2])))
        rows.append([field, *chain.potential(field)[1:], weights[i] / sum(weights), barrier])
    return rows, np.log(densities.max() / min(map(chain.density, turns)))


def random_chain(index):
    """Every other one is near three degenerate wells, and the rest have two."""
    random = np.random.default_rng([index, 2])
    while True:
        size = round(2 ** random.uniform(1.5, 3.5))
        mass, outer = 10 ** random.uniform(-0.3, 0.2), 10 ** random.uniform(0.3, 1)  # the outer wells' field squared
        if index % 2:
            couplings = mass**2 * random.uniform(0.7, 1.3), -24 * mass**2 / outer, 360 * mass**2 / outer**2
        else:
            couplings = -(mass**2), 6 * mass**2 / outer, 0
        source = random.choice([-1, 1]) * random.uniform(0.05, 1.5) / (size * outer**0.5)
        chain = size, *(float(f"{value:.3g}") for value in (*couplings, source))
        rows, rise = wells(*chain)
        if len(rows) > 1 and rise < HIGHEST_RISE and min(row[-1] for row in rows) > LOWEST_BARRIER:
            return chain, rows


if __name__ == "__main__":
    print("number", "size", "m2", "lambda", "sextic", "source", "phi0", "U2", "U3", "U4", "weight", "barrier", sep="\t")
    if len(sys.argv) > 2:
        given = int(sys.argv[1]), *map(float, sys.argv[2:])
        chains = [(given, wells(*given)[0])]
    else:
        chains = map(random_chain, range(int(sys.argv[1])))
    for number, (couplings, found) in enumerate(chains, 1):
        for well in found:
            print(number, *couplings, *(f"{value:.7g}" for value in well), sep="\t", flush=True)
