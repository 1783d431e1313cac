/* Solves a method's estimating equations for a model. */
#pragma once

#include "analysis/wells.h"
#include "potential/model.h"

/* The equations at one set of parameters: the Newton step is curvature⁻¹ · gradient. */
typedef struct {
    double gradient[MAX_PARAMETERS];
    double curvature[MAX_PARAMETERS][MAX_PARAMETERS];
    double noise[MAX_PARAMETERS][MAX_PARAMETERS]; /* the covariance of the gradient */
    double chi2, points;
    double surprise; /* minus the log likelihood per row, where there is one */
} Equations;

typedef enum { STAGE_FIRST, STAGE_STARTING, STAGE_NEWTON, STAGE_FINAL } Stage;

/* Adds the data's share. The model is all zero at STAGE_FIRST; noise and chi2 count only at
 * STAGE_FINAL. One more step follows that, so its gradient may be a costlier, unbiased one. */
typedef void AddEquations(const void *data, const Model *model, Stage stage, Equations *equations);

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

/* Errors of the results at the minimum that a method knows of, and its fit cannot show. */
typedef struct {
    double cut[RESULTS], shape[RESULTS];
} Doubts;

typedef struct {
    Theory theory;
    Phase phase;
    bool is_legendre; /* which potential the model stands for */
    double low, high; /* the data's reach in φ̄; from 0 if the model is even */
    bool even;
    double pole; /* of the model, or 0 */
    int max_terms, max_wave_terms;
    int wanted_terms;   /* the least to choose, if the data allow */
    double chi2_spread; /* how many times wider than a true χ² this one's variance is */
    const void *data;
    AddEquations *add;
    Doubts doubts;
} Problem;

typedef struct {
    Model model;
    double direction[MAX_PARAMETERS][MAX_PARAMETERS]; /* independent errors of the parameters */
    double chi2, dof;
    double last_term_pull, last_wave_pull; /* the second is 0 if D already has all it can */
} Fit;

/* D gets about as many terms as U, and the extra ones. Returns NULL if the data do not determine
 * that many, and otherwise a fit to be freed. */
Fit *fit_order(const Problem *problem, int terms, int extra_wave_terms);

double fit_probability(const Problem *problem, const Fit *fit);

/* Adds residuals r, of kinds `kind`, with weight matrix W: Bᵀ W r to `gradient` and
 * multiplicity · Bᵀ W B to `curvature`, unless that is NULL. A kind of −1 is predicted to be 0. */
enum { MAX_SIGNALS = 7 };
typedef struct {
    int count, kind[MAX_SIGNALS];
    double weight[MAX_SIGNALS][MAX_SIGNALS];
} Signals;
void signals_add(const Signals *signals, const Model *model, const Basis *basis,
                 const double *residual, double *gradient, double multiplicity,
                 double (*curvature)[MAX_PARAMETERS]);
