/* Importance weights. */
#pragma once

#include "stats/autocorrelation.h"
#include "stats/pareto.h"

/* Weights that are worth fewer rows give no error that can be trusted. */
enum { FEWEST_EFFECTIVE_ROWS = 50 };

/* Scales them to a mean of 1, and returns the logarithm of the mean that they had. The two arrays
 * may be the same. */
double weights_from_logarithms(const double *logarithms, size_t count, double *weights);

/* ⟨w⟩²/⟨w²⟩ of weights with a mean of 1, or of none. */
double weights_effective_fraction(const double *weights, size_t count);

/* The rows that they are worth. */
double weights_effective_rows(const double *weights, size_t count);

Tail weights_tail(const Chains *chains, const double *weights);

/* Whether weights with a mean of 1 have a heavy tail, or are worth too few rows. */
bool weights_are_uneven(const Chains *chains, const double *weights);
