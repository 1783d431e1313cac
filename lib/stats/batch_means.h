/* The error of a sum along Markov chains, with slow, weak modes included. */
#pragma once

#include "stats/autocorrelation.h"

typedef struct {
    double error;  /* nan if there is no telling */
    size_t window; /* the entries over which correlations were found */
} SumError;

/* A windowed sum of autocorrelations stops where they sink into their noise, and so misses a slow
 * mode of small amplitude. Longer batches show it more clearly. So the sum is taken again on
 * batches of doubling length, while its window spans many of them, and wherever the batch means
 * scatter more than it allows. `deviations` must sum to zero. */
SumError batch_means_error(const double *deviations, const Chains *chains);
