/* The landscape that data show by themselves, without a fit: in r = |φ̄|, and at J = 0. */
#pragma once

#include "analysis/rows/landscape.h"
#include "analysis/rows/samples.h"

/* A histogram's bin. */
typedef struct {
    double phi, count;
    double variance; /* of the count */
} Occupancy;

/* The bins have this width, and may lie on both sides of 0. */
Landscape landscape_of_bins(const Ensemble *ensemble, const Occupancy *bins, size_t count,
                            double width);

/* `weight` has that of each row, with a mean of 1, or is NULL. */
Landscape landscape_of_rows(const Samples *samples, const double *weight);

/* Ũ′ and Ũ″ at one φ̄ ≥ 0; the second may be nan. */
typedef struct {
    double phi, slope, curvature;
} Slope;

/* From slopes, by rising φ̄. Between 0 and the first, the potential is taken for a quartic. */
Landscape landscape_of_slopes(const Theory *theory, const Slope *slopes, size_t count);
