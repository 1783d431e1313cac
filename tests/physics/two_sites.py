"""two_sites.py M2 LAMBDA SEXTIC SOURCE: the wells of a chain of two sites, by quadrature."""

import sys

import numpy as np

m2, coupling, sextic, source = map(float, sys.argv[1:])
potential = np.poly1d([sextic / 720, 0, coupling / 24, 0, m2 / 2, 0, 0])
phibar, step = np.linspace(-6, 6, 12001, retstep=True)
half_gap = np.linspace(-3, 3, 241)[:, None]
weight = np.exp(-4 * half_gap**2 - potential(phibar + half_gap) - potential(phibar - half_gap)).sum(axis=0)
action = -np.log(weight + 1e-300) - 2 * source * phibar
rises = np.diff(action) > 0
ends = [0, *(1 + np.flatnonzero(rises[:-1] & ~rises[1:] & (weight[1:-1] > 1e-100))), len(action) - 1]
print("well", "phi0", "U2", "weight", "barrier", sep="\t")
for number, (first, last) in enumerate(zip(ends, ends[1:])):
    at = first + np.argmin(action[first:last])
    before, here, after = action[at - 1 : at + 2]
    curvature = before - 2 * here + after
    share = np.exp(-action[first:last]).sum() / np.exp(-action).sum()
    place = phibar[at] - step * (after - before) / 2 / curvature
    print(number + 1, place, curvature / step**2 / 2, share, min(action[first], action[last]) - here, sep="\t")
