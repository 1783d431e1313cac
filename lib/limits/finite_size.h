/* What one finite lattice says of a critical point, or of an interface. */
#pragma once

#include "base/estimate.h"
#include "lattice/lattice.h"

typedef struct {
    Lattice lattice;
    Estimate mass, binder;
    double slope; /* of the mass, by the logarithm of the column that crosses */
} Crossing;

/* The crossing to expect at another extent. The window narrows as N^(−1/ν), and the shift from the
 * critical point falls about one power of N faster. It has no error, and no Binder cumulant. */
Crossing crossing_predict(const Crossing *smaller, const Crossing *larger, double nu, int extent);

/* The barrier V [Ũ(0) − min Ũ] of a cubic lattice is that of two flat interfaces, 2 σ N^(d−1).
 * Capillary waves, the interfaces' freedom to move and the narrowing of the wells add
 * (2 − d)/2 ln N to it (Schmitz, Virnau and Binder, arXiv:1406.0616). */
Estimate tension_of_barrier(const Lattice *lattice, Estimate barrier);
