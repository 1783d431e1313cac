/* The m² at which a central well and the two outer ones have equal weights, by reweighting one run.
 * It differs from the infinite lattice's only by exponentially small terms (Borgs and Kotecký,
 * J. Stat. Phys. 61, 79). */
#pragma once

#include "analysis/rows/samples.h"

typedef struct {
    /* Where |φ̄| varies most, as far as the run can be reweighted. That is near a transition of
     * either order. */
    double m2_peak;
    /* These are nan unless the distribution of |φ̄| there has a clear dip. */
    Estimate m2, phi0, phi2_jump;
    double depth; /* of the dip, as the logarithm of the lower peak over it; roughly */
} Coexistence;

/* It needs the theory, and the columns phibar and phi2. */
Coexistence coexistence_of(const Samples *samples);
