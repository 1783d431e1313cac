/* Importance weights. */
#pragma once

#include <stddef.h>

/* Scales them to a mean of 1, and returns the logarithm of the mean that they had. The two arrays
 * may be the same. */
double weights_from_logarithms(const double *logarithms, size_t count, double *weights);

/* ⟨w⟩²/⟨w²⟩ of weights with a mean of 1, or of none. */
double weights_effective_fraction(const double *weights, size_t count);
