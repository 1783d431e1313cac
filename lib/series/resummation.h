/* Sums the hopping series of a theory, whose K is 1. */
#pragma once

#include "base/estimate.h"
#include "series/hopping.h"

enum { LOWEST_RESUMMED_ORDER = 6 };

typedef struct {
    int dimensions, order;
} Expansion;

/* The K at which the series diverge; nan in one dimension, unless λ = 0. */
Estimate resum_critical_hopping(Expansion expansion, const SiteWeight *weight);

typedef struct {
    Estimate U2, mass_squared, g, U4; /* the mass is 1/ξ; it is not positive where they diverge */
} Resummed;

Resummed resum(Expansion expansion, const SiteWeight *weight);

/* g at the weight's critical K. */
Estimate resum_critical_coupling(Expansion expansion, const SiteWeight *weight);
