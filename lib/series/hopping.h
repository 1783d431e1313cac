/* χ, μ₂ and χ₄ of an infinite hypercubic lattice, as series in the hopping parameter K. */
#pragma once

#include "series/cumulant_polynomials.h"
#include "series/site.h"

typedef struct {
    Series chi, mu2, chi4;
} Susceptibilities;

Susceptibilities hopping_series_of(int dimensions, const SiteWeight *weight, int order);

/* The paper's extrapolant of g, from Bender, Cooper, Guralnik, Roskies and Sharp, at order L, which
 * is below MAX_HOPPING_ORDER. Either of lambda and xi may be infinite. It is nan where the
 * truncated series is negative. */
double hopping_bender(int dimensions, double lambda, double xi, int order);
