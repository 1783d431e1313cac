/* The error of a sum along Markov chains, with slow, weak modes included. */
#pragma once

#include "stats/autocorrelation.h"

typedef struct {
    double error;  /* nan if there is no telling */
    size_t window; /* the entries over which correlations were found */
} SumError;

/* A windowed sum of autocorrelations stops where they sink into their noise. Longer batches have
 * less noise, so the sum is taken again on those, and what it still misses is sought in the
 * spectrum. `deviations` must sum to zero. */
SumError batch_means_error(const double *deviations, const Chains *chains);
