/* On a lattice of many correlation lengths, 1/g_min differs too little from U2 to give Z. The
 * momenta above it, up to about the mass, then say far more. This reduces them to one inverse
 * propagator, which measures U2 + k̂²/Z at an effective k̂², with the same Z as g_min has. */
#pragma once

#include "analysis/rows/samples.h"

typedef struct {
    /* Its value on each row, in the sense that their mean estimates it. NULL if the rows have no
     * correlator along the longest axes, or the lattice has no such momenta. */
    double *inverse_g;
    double momentum_squared;
    /* The error that no run shrinks, since Z depends on the momentum. */
    double bend_error;
} LowModes;

/* In the broken phase the rows must keep to one well. */
LowModes low_modes_of(const Samples *samples);
void low_modes_free(LowModes *modes);
