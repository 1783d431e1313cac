/* What one finite lattice says of a critical point, or of an interface. */
#pragma once

#include "base/estimate.h"
#include "lattice/lattice.h"

/* One step of a scan in a bare mass, or in κ. */
typedef struct {
    double mass;
    Estimate xi, binder;
} ScanPoint;

typedef struct {
    Lattice lattice;
    Estimate mass, binder;
    double slope; /* of the mass in ln ξ */
} Crossing;

/* Whether ξ/N passes `ratio` between two steps. If so it fills in the crossing, by interpolating
 * linearly in ln ξ. The errors are those of one step, since reweighted steps share their noise. */
bool crossing_between(const Lattice *lattice, double ratio, const ScanPoint *before,
                      const ScanPoint *after, Crossing *crossing);

/* The crossing to expect at another extent. The window narrows as N^(−1/ν), and the shift from the
 * critical point falls about one power of N faster. It has no error, and no Binder cumulant. */
Crossing crossing_predict(const Crossing *smaller, const Crossing *larger, double nu, int extent);

/* The barrier V [Ũ(0) − min Ũ] of a cubic lattice is that of two flat interfaces, 2 σ N^(d−1).
 * Capillary waves, the interfaces' freedom to move and the narrowing of the wells add
 * (2 − d)/2 ln N to it (Schmitz, Virnau and Binder, arXiv:1406.0616). */
Estimate tension_of_barrier(const Lattice *lattice, Estimate barrier);
