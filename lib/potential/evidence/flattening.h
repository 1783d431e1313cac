/* Weights that fall steeply with φ̄ would leave the barrier and the tails no influence on a fit. So
 * each is multiplied by exp F(φ̄), where the smooth F takes out their trend. The rows then stand for
 * exp(−V Ũ + V J φ̄ + F), which the fit allows for. In a multicanonical run F is about its bias. */
#pragma once

#include "analysis/rows/samples.h"
#include "stats/trend.h"

typedef struct {
    /* Of φ̄, in the rows that keep any weight. */
    Range range;
    /* In |φ̄|, enough to follow their distribution. */
    int nodes;
    Trend trend;
    double taper_edge, taper_width;
    /* F is constant beyond this |φ̄|. */
    double flat_until;
} Flattening;

/* With `one_well`, F also tapers off the rows that are too far towards the barrier to matter.
 * Rows without weights get F = 0. */
Flattening flattening_find(const Samples *samples, bool one_well);
double flattening_at(const Flattening *flattening, double phi);

/* Of each row, with a mean of 1; to be freed. */
double *flattening_weights(const Flattening *flattening, const Samples *samples);
