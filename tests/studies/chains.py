"""Exact answers for periodic chains (d = 1), from the transfer matrix.

chains.py SIZE M2 LAMBDA [SEXTIC]    one row
chains.py COUNT                      that many chains, drawn at random but always the same
"""

import math
import sys

import numpy as np

NEGLIGIBLE_ACTION = 60
ORDER = 8  # of the series in the source


def grid(m2, coupling):
    """The fields that a site can have, a third of its narrowest width apart, and their weights."""
    bottom = max(0, -6 * m2 / coupling)
    reach = math.sqrt(24 * NEGLIGIBLE_ACTION / coupling)
    high = math.sqrt(bottom + reach)
    low = math.sqrt(max(0, bottom - reach))
    if m2 > 0:
        high = min(high, math.sqrt(2 * NEGLIGIBLE_ACTION / m2))
    step = 1 / (3 * math.sqrt(4 + max(0, m2 + coupling * high**2 / 2)))
    half = np.arange(math.floor(low / step) + 0.5, high / step + 1) * step
    phi = np.concatenate([-half[::-1], half])
    return phi, coupling / 24 * (phi**2 - bottom) ** 2 + max(0, m2) / 2 * phi**2


def sextic_grid(m2, coupling, sextic):
    """The same with a sixth power, which may give a site three wells."""
    potential = np.poly1d([sextic / 720, 0, coupling / 24, 0, m2 / 2, 0, 0])
    least = potential(np.abs(potential.deriv().roots)).min()
    high = np.abs((potential - least - NEGLIGIBLE_ACTION).roots).max()
    step = 1 / (3 * math.sqrt(4 + max(m2, potential.deriv(2)(high))))
    half = np.arange(0.5, high / step + 1) * step
    phi = np.concatenate([-half[::-1], half])
    return phi, potential(phi) - least


def multiply(a, b):
    return [sum(a[k] @ b[n - k] for k in range(n + 1)) for n in range(ORDER + 1)]


def susceptibilities(size, transfer, phi):
    """chi_n for even n, from the logarithm of the trace as a power series in the source."""
    link = (phi[:, None] + phi[None, :]) / 2
    base = [transfer * link**n / math.factorial(n) for n in range(ORDER + 1)]
    power = base
    for bit in bin(size)[3:]:
        power = multiply(power, power)
        if bit == "1":
            power = multiply(power, base)
    z = [np.trace(term) / np.trace(power[0]) for term in power]
    log = [0] * (ORDER + 1)
    for n in range(1, ORDER + 1):
        log[n] = z[n] - sum(k * log[k] * z[n - k] for k in range(1, n)) / n
    return [math.factorial(n) * log[n] / size for n in range(2, ORDER + 1, 2)]


def solve(size, m2, coupling, sextic):
    phi, action = sextic_grid(m2, coupling, sextic) if sextic else grid(m2, coupling)
    transfer = np.exp(-((phi[:, None] - phi[None, :]) ** 2 + action[:, None] + action[None, :]) / 2)
    values, vectors = np.linalg.eigh(transfer)
    transfer, values = transfer / values[-1], values / values[-1]
    chi, chi4, chi6, chi8 = susceptibilities(size, transfer, phi)
    elements = (vectors.T @ (phi[:, None] * vectors)) ** 2
    correlator = [values**t @ elements @ values ** (size - t) / np.sum(values**size) for t in range(size)]
    g_min = np.cos(2 * np.pi * np.arange(size) / size) @ correlator
    z = 4 * math.sin(math.pi / size) ** 2 / (1 / g_min - 1 / chi)
    u4 = -chi4 / chi**4
    u6 = -chi6 / chi**6 + 10 * chi4**2 / chi**7
    u8 = -chi8 / chi**8 + 56 * chi4 * chi6 / chi**9 - 280 * chi4**3 / chi**10
    ratios = {"r6": u6 / chi / u4**2, "r8": u8 / chi**2 / u4**3}
    return {"U2": 1 / chi, "U4": u4, "U6": u6, "Z": z, "lambda_r": z * z * u4, **ratios}


def random_chain(index):
    """From heavy chains to double wells whose kinks have an action of about 6."""
    random = np.random.default_rng(index)
    size = round(2 ** random.uniform(1, 8))
    coupling = float(f"{10 ** random.uniform(-2, 4):.3g}")
    deepest = max(coupling ** (2 / 3), coupling / 2)
    scale = coupling ** (2 / 3) if coupling < 8 else 2 * math.sqrt(coupling) - 1.6
    m2 = random.uniform(0, 1.5) * scale if random.random() < 0.35 else -random.random() * deepest
    return size, float(f"{m2:.3g}"), coupling, 0


def random_sextic_chain(index):
    """Two in three are near three degenerate wells, whose kinks have an action of up to 5."""
    random = np.random.default_rng([index, 6])
    size = round(2 ** random.uniform(1, 8))
    mass = 10 ** random.uniform(-0.7, 0.5)
    outer = 4 * random.uniform(0.3, 5) / mass  # the outer wells' field squared
    m2, coupling, sextic = mass**2 * random.uniform(0.5, 1.3), -24 * mass**2 / outer, 360 * mass**2 / outer**2
    if random.random() < 1 / 3:
        m2, coupling = random.uniform(-1.5, 1) * mass**2, -coupling * random.random()
    return size, *(float(f"{value:.3g}") for value in (m2, coupling, sextic))


if __name__ == "__main__":
    if len(sys.argv) > 2:
        chains = [(int(sys.argv[1]), *map(float, (sys.argv[2:] + [0])[:3]))]
    else:  # every fifth has a sixth power
        chains = [random_sextic_chain(i // 5) if i % 5 == 4 else random_chain(i - i // 5) for i in range(int(sys.argv[1]))]
    for number, chain in enumerate(chains):
        exact = solve(*chain)
        if number == 0:
            print("size", "m2", "lambda", "sextic", *exact, sep="\t")
        print(*chain, *(f"{value:.9g}" for value in exact.values()), sep="\t")
