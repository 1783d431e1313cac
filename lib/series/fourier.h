#pragma once

#include <complex.h>

#include "lattice/lattice.h"

/* In place: f(x) = Σ_k exp(ikx) f(k), with no normalisation. */
void fourier_transform(const Lattice *lattice, double complex *values);
