/* What thermalisation sees of the chains during one of its stages. */
#pragma once

#include "base/estimate.h"
#include "lattice/meter.h"
#include "sample/chains/sampler.h"

/* Series of the recorded chains, one chain after another. */
typedef struct {
    Meter meter;
    int chains;
    size_t length;
    double *series[OBSERVABLES];
} History;

/* The longest autocorrelation time, and means over the second half. */
typedef struct {
    double tau, chi, means[OBSERVABLES];
    double slowest_chi; /* the variance of the slowest mode, in a typical chain */
    double acceptance;
    Spread magnitude; /* the mean and spread of |φ̄|, over all of it */
} StageSummary;

History history_create(const Sampler *sampler, size_t length);
void history_free(History *history);

/* Measures the sampler's first round of frames. */
void history_record(History *history, const Sampler *sampler, size_t time);

/* It leaves |φ̄| in place of φ̄. */
StageSummary history_summarise(History *history, const Sampler *sampler);
