/* From a fit to the numbers reported, each with an error that covers noise, truncation,
 * extrapolation and the cut of the well. */
#pragma once

#include "potential/model/results.h"
#include "potential/solver/fit.h"

/* A curve has U less its value at the minimum, then U1, for each of its points. */
enum { CURVE_POINTS = 101, MAX_OUTPUTS = 2 * CURVE_POINTS };

typedef struct {
    /* Which potential to read. */
    bool legendre;
    bool curve;
    /* nan for the minimum. */
    double at;
    /* `at` is only near the place at which the slope is `source`. */
    bool seeks_well;
    double source;
    /* nan to use the fit's. */
    Estimate z;
} Request;

typedef struct {
    Estimate output[MAX_OUTPUTS];
    /* How each result moves along each of the fit's directions of error. */
    double shift[RESULTS][MAX_DIRECTIONS];
    /* Of the fitted potential. */
    double minimum;
    /* Of each error. */
    double tail_share[RESULTS], cut_share[RESULTS];
    /* The part of the tails' error that comes from their variants. */
    double tail_shift[RESULTS];
    /* The range of φ̄ that the transform needs. */
    Range wanted;
    bool has_noisy_z;
} Readout;

Range curve_range(const Problem *problem, const Request *request);
double curve_point(Range range, int index);

/* Returns why the potential is not determined, or NULL. The outputs are nan if it is not. */
const char *readout(const Problem *problem, const Fit *fit, const Request *request, Readout *out);
