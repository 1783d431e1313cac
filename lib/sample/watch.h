/* What thermalisation sees of the chains during one of its stages. */
#pragma once

#include "lattice/observables.h"
#include "sample/sampler.h"
#include "stats/estimate.h"

/* Series of the watched chains, one chain after another. */
typedef struct {
    Meter meter;
    int chains;
    size_t length;
    double *phibar, *phi2, *phi3, *g_min;
} Watch;

/* The longest autocorrelation time, and means over the second half. */
typedef struct {
    double tau, phibar, phi2, phi3, chi, g_min;
    double slowest_chi; /* the variance of the slowest mode, in a typical chain */
    Estimate magnitude; /* the mean and spread of |φ̄|, over all of it */
} Findings;

Watch watch_create(const Sampler *sampler, size_t length);
void watch_free(Watch *watch);

/* Measures the sampler's first round of frames. */
void watch_observe(Watch *watch, const Sampler *sampler, size_t time);

/* It leaves |φ̄| in place of φ̄. */
Findings watch_conclude(Watch *watch, const Sampler *sampler);
