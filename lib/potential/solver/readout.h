/* From a fit to the numbers reported, each with an error that covers noise, truncation,
 * extrapolation and the cut of the well. */
#pragma once

#include "potential/model/laplace.h"
#include "potential/model/results.h"
#include "potential/solver/order.h"

/* Errors of the results at the minimum that a method knows of, and its fit cannot show. */
typedef struct {
    double cut[RESULTS], shape[RESULTS];
} Systematics;

/* A curve has U less its value at the minimum, then U1, for each of its points. */
enum { CURVE_POINTS = 101, MAX_OUTPUTS = 2 * CURVE_POINTS };

typedef struct {
    bool legendre; /* which potential to read */
    bool curve;
    double at;        /* nan for the minimum */
    Estimate z;       /* nan to use the fit's */
    bool fixed_order; /* the user chose it, so the next one's whole shift is error */
    Systematics systematics;
    bool seeks_well; /* `at` is only near the minimum of the potential less `source` φ̄ */
    double source;
} Request;

typedef struct {
    Estimate output[MAX_OUTPUTS];
    double minimum;                                 /* of the fitted potential */
    double tail_share[RESULTS], cut_share[RESULTS]; /* of each error */
    Range wanted;                                   /* the range of φ̄ that the transform needs */
    bool has_noisy_z;
} Readout;

double curve_point(Range range, int index);

/* With nan for every output. */
Readout readout_of_nothing(void);

/* Returns why the potential is not determined, or NULL. */
const char *readout(const Problem *problem, const FitChoice *choice, const Request *request,
                    Readout *out);

/* V [Ũ(0) − min Ũ]; nan unless the model is an even one of Ũ, whose minimum lies within the data.
 */
Estimate readout_barrier(const Problem *problem, const FitChoice *choice);
