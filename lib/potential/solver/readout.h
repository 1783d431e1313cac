/* From a fit to the numbers reported, each with an error that covers noise, truncation,
 * extrapolation and the cut of the well. */
#pragma once

#include "potential/model/laplace.h"
#include "potential/solver/order.h"

typedef enum {
    RESULT_PHI0,
    RESULT_U1,
    RESULT_U2,
    RESULT_U3,
    RESULT_U4,
    RESULT_U6,
    RESULT_Z,
    RESULT_M_R,
    RESULT_LAMBDA_R,
    RESULT_G,
    RESULTS
} Result;
#define RESULT_NAMES "phi0|U1|U2|U3|U4|U6|Z|m_r|lambda_r|g"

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
    double z;         /* nan to use the fit's */
    bool fixed_order; /* the user chose it, so the next one's whole shift is error */
    Systematics systematics;
} Request;

typedef struct {
    Estimate output[MAX_OUTPUTS];
    double minimum;                                 /* of the fitted potential */
    double tail_share[RESULTS], cut_share[RESULTS]; /* of each error */
    Range wanted;                                   /* the range of φ̄ that the transform needs */
} Readout;

const char *result_name(Result result);
double curve_point(Range range, int index);

/* Fills results from the derivatives U[0..6] and Z. */
void results_from_derivatives(const Theory *theory, double phi, const double *U, double Z,
                              double *results);

/* Returns why the potential is not determined, or NULL. */
const char *readout(const Problem *problem, const FitChoice *choice, const Request *request,
                    Readout *out);

/* V [Ũ(0) − min Ũ]; nan unless the model is an even one of Ũ, whose minimum lies within the data.
 */
Estimate readout_barrier(const Problem *problem, const FitChoice *choice);
