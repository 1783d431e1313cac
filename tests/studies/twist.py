"""The stiffness from the response to a twist: twist.py FIELDS.npy prints it, and its error.

The array is (configurations, components, extents...). A twist along an axis turns two components into each other, and
the second derivative of the free energy is the mean of their bonds less the variance of their current. The mean field
lies in their plane for the share 2/N.
"""

import itertools
import sys

import numpy as np

BLOCKS = 16


def response(field, a, b, axis):
    ahead = np.roll(field, -1, axis)
    sites = tuple(range(1, field.ndim - 1))
    bonds = (field[:, a] * ahead[:, a] + field[:, b] * ahead[:, b]).sum(sites)
    current = (field[:, a] * ahead[:, b] - field[:, b] * ahead[:, a]).sum(sites)
    return (bonds - current**2) / field[0, 0].size


def stiffness(field):
    components = field.shape[1]
    planes = itertools.combinations(range(components), 2)
    responses = [response(field, a, b, axis) for a, b in planes for axis in range(2, field.ndim)]
    return components / 2 * np.mean(responses)


blocks = [stiffness(block) for block in np.array_split(np.load(sys.argv[1], mmap_mode="r"), BLOCKS)]
print(np.mean(blocks), np.std(blocks, ddof=1) / np.sqrt(BLOCKS))
