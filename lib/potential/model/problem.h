/* What every kind of evidence gives the solver: estimating equations for a model's parameters.
 * docs/derivation.md derives them. */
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
    Phase phase;      /* whether results are of one well, or of all together */
    bool is_legendre; /* which potential the model stands for */
    /* The data's reach in φ̄ as they were folded, and that of the model, which for an even one has
     * their mirror image too. */
    Range data, domain;
    Model family; /* the models to choose from: one without terms */
    int max_terms, max_z_terms;
    int wanted_terms; /* the least to choose, if the data allow */
    bool is_dense;    /* a multicanonical run fills the range evenly */
    const Evidence *evidence;
    union {
        const struct Points *points;
        const struct Profiles *profiles;
    };
};

/* A problem without its evidence. For an even model the data must be folded to φ̄ ≥ 0. */
Problem problem_over(const Theory *theory, Phase phase, Range data, bool even);

/* Whether an even model can bridge what the data leave open about φ̄ = 0. */
static inline bool reaches_zero(Range data)
{
    return data.low < data.high / 10;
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
