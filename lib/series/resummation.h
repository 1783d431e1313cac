/* g and ξ on the infinite square lattice, from Padé approximants of the hopping series. */
#pragma once

#include "series/hopping.h"
#include "stats/estimate.h"

enum { MIN_PADE_ORDER = 6 };

typedef struct {
    Estimate m2, xi, g; /* m2 is nan at λ = ∞ */
} Resummed;

/* Both return why there is no answer, or NULL. `lambda` and `xi` may be infinite in the second. */
const char *resum_at_mass(double lambda, double m2, int order, Resummed *result);
const char *resum_at_length(double lambda, double xi, int order, Resummed *result);
