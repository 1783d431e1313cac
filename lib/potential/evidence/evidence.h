/* What every kind of evidence gives the solver: estimating equations for a model's parameters.
 * docs/equations.md derives them. */
#pragma once

#include "analysis/rows/phase.h"
#include "base/notes.h"
#include "potential/model/model.h"

/* For advice, where a table is of another kind. */
#define VSM_PIPE "hmc-gen --source LIST | measure | average | fit-ep --method vsm"
#define CEP1_PIPE "hmc-gen | measure | histogram | fit-ep --method cep1"
#define CEP2_PIPE "constrain-gen | measure | average | fit-ep --method cep2"
#define JOINT_PIPE "hmc-gen | measure | fit-ep --method joint"

/* The equations at one set of parameters: the Newton step is curvature⁻¹ · gradient. */
typedef struct {
    double gradient[MAX_PARAMETERS];
    double curvature[MAX_PARAMETERS][MAX_PARAMETERS];
    double noise[MAX_PARAMETERS][MAX_PARAMETERS]; /* the covariance of the gradient */
    double chi2, points;
    double minus_log_likelihood; /* per row, where there is a likelihood */
} Equations;

typedef struct Problem Problem;
typedef void AddEquations(const Problem *problem, const Model *model, Equations *equations);

typedef struct {
    AddEquations *start;  /* an approximation that works from any model, the zero one too */
    AddEquations *add;    /* the equations themselves */
    AddEquations *finish; /* with noise and χ², and a gradient that may be costlier and unbiased */
    void (*inspect)(const Problem *problem, const Model *model, Notes *notes); /* or NULL */
    double chi2_spread; /* how many times wider than a true χ² this one's variance is */
} Evidence;

struct Problem {
    Theory theory;
    Phase phase;
    bool is_legendre; /* which potential the model stands for */
    double low, high; /* the data's reach in φ̄; from 0 if the model is even */
    bool even;
    bool sources_only; /* so nothing holds the field on the inner side of a well */
    bool is_rippled;   /* which has been warned of, and leaves χ² no meaning */
    bool is_spline;
    KnotSpacing knots;
    Estimate g_min; /* at J = 0, for the Z that a spline lacks; 0 if unknown */
    double pole;    /* of the model, or 0 */
    int max_terms, max_z_terms;
    int wanted_terms; /* the least to choose, if the data allow */
    /* The same data from φ̄ = 0 up, if they reach it and this problem does not describe them so: it
     * keeps to one well, or is a polynomial where they allow a spline. Or NULL. */
    const Problem *whole;
    const Evidence *evidence;
    union {
        const struct Points *points;
        const struct Profiles *profiles;
    };
};

/* Whether an even model can bridge what the data leave open about φ̄ = 0. */
static inline bool reaches_zero(double low, double high)
{
    return low < high / 10;
}

/* Signals: noisy measurements of some quantities at one φ̄, with their weight matrix W. */
enum { MAX_SIGNALS = 7 };
typedef struct {
    int count;
    ModelQuantity quantity[MAX_SIGNALS];
    double weight[MAX_SIGNALS][MAX_SIGNALS];
} Weighting;

/* For residuals r, adds Bᵀ W r to `gradient`, and rows · Bᵀ W B to `curvature` unless that is NULL.
 */
void weighting_add(const Weighting *signals, const Model *model, const Basis *basis,
                   const double *residual, double *gradient, double rows,
                   double (*curvature)[MAX_PARAMETERS]);
