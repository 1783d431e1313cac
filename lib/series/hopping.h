/* χ, μ₂ and χ₄ of the infinite square lattice as series in K, by the finite-lattice method. */
#pragma once

#include "series/transfer.h"

Susceptibilities hopping_series_of(const SiteWeight *weight, int order);

/* The paper's extrapolant of g, from Bender, Cooper, Guralnik, Roskies and Sharp, at order L, which
 * is below MAX_HOPPING_ORDER. Either of lambda and xi may be infinite. It is nan where the
 * truncated series is negative. */
double hopping_bender(double lambda, double xi, int order);
