"""Exact answers for periodic chains with N > 1 components, from the transfer matrix in partial waves.

vector_chains.py SIZE M2 LAMBDA SEXTIC COMPONENTS SOURCE    one row
vector_chains.py COUNT                                      that many, drawn at random but always the same

The columns that end in _j, and phibar, are at the source. The others are without it.
"""

import math
import sys

import numpy as np

NEGLIGIBLE_ACTION = 45
NEGLIGIBLE_LEVEL = 1e-10  # of the transfer matrix, over its largest
RADII, COSINES = 64, 120
COLUMNS = "log_z phi2 U2 U4 Z lambda_r m_pole phibar U2_j m_pole_j m_goldstone_pole_j".split()


def cosine_nodes(components, sector):
    """The eigenvalues of cos(theta) and its eigenvectors, among the waves l = sector, sector + 1, ...
    that have this angular momentum about the source's axis. They are Gauss and Gegenbauer's rule."""
    alpha, k = sector + components / 2 - 1, np.arange(2, COSINES)
    steps = np.concatenate([[1 / (2 + 2 * alpha)], k * (k + 2 * alpha - 1) / (4 * (k + alpha) * (k + alpha - 1))])
    return np.linalg.eigh(np.diag(np.sqrt(steps), 1), "U")


def harmonics(dimensions, degree):
    """How many harmonic polynomials of this degree there are."""
    lower = math.comb(degree + dimensions - 3, degree - 2) if degree > 1 else 0
    return math.comb(degree + dimensions - 1, degree) - lower


class Chain:
    def __init__(self, size, m2, coupling, sextic, components):
        self.size, self.components = size, components
        potential = np.poly1d([sextic / 720, 0, coupling / 24, 0, m2 / 2, 0, 0])
        trial = np.linspace(1e-3, 60, 60000)
        action = potential(trial) - (components - 1) * np.log(trial)
        inside = trial[action < action.min() + NEGLIGIBLE_ACTION]
        low, high = inside[0] - 1e-3, inside[-1]
        nodes, weights = np.polynomial.legendre.leggauss(RADII)
        self.radii = low + (high - low) * (nodes + 1) / 2
        sphere = 2 * math.pi ** (components / 2) / math.gamma(components / 2)
        measure = sphere * weights * (high - low) / 2 * self.radii ** (components - 1)
        least = potential(self.radii).min()
        root = np.sqrt(measure * np.exp(least - potential(self.radii)))
        self.waves, largest = self.diagonalise(root)
        self.log_scale = size * (math.log(largest) - least)

    def diagonalise(self, root):
        """For each l, the levels over the largest, and their radial functions."""
        r = self.radii
        cosines, vectors = cosine_nodes(self.components, 0)
        links = np.exp(np.multiply.outer(np.outer(r, r), cosines) - (np.add.outer(r**2, r**2) / 2)[:, :, None])
        waves, largest = [], None
        for row in vectors[: COSINES // 2]:
            at_pole = np.polynomial.chebyshev.Chebyshev.fit(cosines, row / vectors[0], len(waves), [-1, 1])(1)
            levels, functions = np.linalg.eigh(np.outer(root, root) * (links @ (row * vectors[0] / at_pole)))
            largest = largest or levels[-1]
            kept = levels > NEGLIGIBLE_LEVEL * largest
            if not kept.any():
                break
            waves.append((levels[kept] / largest, functions[:, kept]))
        return waves, largest

    def sectors(self):
        """The degeneracy of each sector, its states on the grid times the roots of their levels, and phi_1 there."""
        for sector in range(len(self.waves)):
            count = harmonics(self.components - 1, sector)
            if count == 0 or count * self.waves[sector][0][-1] ** self.size < 1e-14 and sector > 1:
                return
            cosines, vectors = cosine_nodes(self.components, sector)
            states = [np.einsum("ia,j->aij", functions * np.sqrt(levels), vectors[k])
                      for k, (levels, functions) in enumerate(self.waves[sector:])]
            yield count, np.concatenate(states).reshape(-1, RADII * COSINES), np.outer(self.radii, cosines).ravel()

    def at_source(self, source):
        """ln Z, the cumulants of phibar times powers of the size, and the levels of the first two sectors."""
        order, traces, levels = 4, 0, []
        for count, states, phi in self.sectors():
            base = [(states * (np.exp(source * phi) * phi**n / math.factorial(n))) @ states.T for n in range(order + 1)]
            levels.append(np.linalg.eigvalsh(base[0])[::-1])
            power = base
            for bit in bin(self.size)[3:]:
                power = multiply(power, power)
                power = multiply(power, base) if bit == "1" else power
            traces = traces + count * np.array([np.trace(term) for term in power])
        z, log = traces / traces[0], [0] * (order + 1)
        for n in range(1, order + 1):
            log[n] = z[n] - sum(k * log[k] * z[n - k] for k in range(1, n)) / n
        return math.log(traces[0]) + self.log_scale, [math.factorial(n) * c / self.size for n, c in enumerate(log)], levels

    def site_and_lowest_mode(self):
        """phi2 and g_min without a source. The field takes l to l + 1, or back."""
        size, n, t = self.size, self.components, np.arange(self.size)
        total = square = g_min = 0
        for l, (levels, functions) in enumerate(self.waves):
            total += harmonics(n, l) * np.sum(levels**size)
            square += harmonics(n, l) * np.sum(levels**size * (self.radii**2 @ functions**2))
        for l, ((levels, functions), (above, others)) in enumerate(zip(self.waves, self.waves[1:])):
            share = harmonics(n, l + 1) * (l + 1) / (2 * l + n) / n
            elements = (functions.T @ (self.radii[:, None] * others)) ** 2
            paths = np.array([levels ** (size - s) @ elements @ above**s + levels**s @ elements @ above ** (size - s) for s in t])
            g_min += share * (np.cos(2 * np.pi * t[1:] / size) @ paths[1:])
        return square / total, (g_min + square / n) / total


def multiply(a, b):
    return [sum(a[k] @ b[n - k] for k in range(n + 1)) for n in range(len(a))]


def solve(size, m2, coupling, sextic, components, source):
    chain = Chain(size, m2, coupling, sextic, components)
    log_z, chi, _ = chain.at_source(0)
    phi2, g_min = chain.site_and_lowest_mode()
    z = 4 * math.sin(math.pi / size) ** 2 / (1 / g_min - 1 / chi[2])
    u4 = -chi[4] / chi[2] ** 4
    _, tilted, levels = chain.at_source(source)
    return [log_z, phi2, 1 / chi[2], u4, z, z * z * u4, -math.log(chain.waves[1][0][-1]), tilted[1], 1 / tilted[2],
            math.log(levels[0][0] / levels[0][1]), math.log(levels[0][0] / levels[1][0])]


def draw(random):
    components, coupling = int(random.integers(2, 9)), 10 ** random.uniform(-0.3, 1.7)
    m2 = random.uniform(0, 1) - random.uniform(0, 0.25) * coupling * (components + 2) / 3
    return int(random.integers(4, 33)), round(m2, 3), round(coupling, 3), 0, components, round(random.uniform(0.02, 0.4), 3)


def main():
    if len(sys.argv) == 2:
        random = np.random.default_rng(1)
        chains = [draw(random) for _ in range(int(sys.argv[1]))]
    else:
        chains = [[kind(word) for kind, word in zip([int, float, float, float, int, float], sys.argv[1:])]]
    print("\t".join("size m2 lambda sextic components at_source".split() + COLUMNS))
    for chain in chains:
        print("\t".join([f"{x:g}" for x in chain] + [f"{x:.8g}" for x in solve(*chain)]))


if __name__ == "__main__":
    main()
