"""A Gaussian model of a field on a square lattice: the simplest that has a density.

    gaussian.py draw N MASS2 CENTRE COUNT OUT.npz     writes `phi` and `log_q`
    gaussian.py rate N MASS2 CENTRE IN.npy OUT.npy    writes the log density of other samples

Its action is sum((grad phi)^2 + MASS2 (phi - CENTRE)^2), as in the flow convention.
"""

import sys

import numpy as np


def precision(extent: int, mass2: float) -> np.ndarray:
    """The inverse variance of each Fourier mode."""
    k2 = 4 * np.sin(np.pi * np.arange(extent) / extent) ** 2
    return 2 * (k2[:, None] + k2 + mass2)


def log_density(phi: np.ndarray, inverse: np.ndarray, centre: float) -> np.ndarray:
    power = abs(np.fft.fft2(phi - centre, norm="ortho")) ** 2
    return (np.log(inverse / (2 * np.pi)) - inverse * power).sum(axis=(1, 2)) / 2


def main(task: str, extent: str, mass2: str, centre: str, source: str, out: str) -> None:
    inverse = precision(int(extent), float(mass2))
    if task == "rate":
        np.save(out, log_density(np.load(source), inverse, float(centre)))
        return
    noise = np.random.default_rng(1).normal(size=(int(source), *inverse.shape))
    phi = float(centre) + np.fft.ifft2(np.fft.fft2(noise) / np.sqrt(inverse)).real
    np.savez(out, phi=phi, log_q=log_density(phi, inverse, float(centre)))


if __name__ == "__main__":
    main(*sys.argv[1:])
