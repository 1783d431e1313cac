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
#define NO_CONSTRAINT "these rows have no constraint; use " VSM_PIPE ", or " CEP2_PIPE
#define JOINT_PIPE "hmc-gen | measure | fit-ep --method joint"

/* The least 1/g_min of a model, times the largest mean of g_min in an ensemble. */
#define LEAST_G_SCALE 0.05

/* The equations at one set of parameters: the Newton step is curvature⁻¹ · gradient. Evidence fills
 * only the lower triangle of each matrix. */
typedef struct {
    double gradient[MAX_PARAMETERS];
    double curvature[MAX_PARAMETERS][MAX_PARAMETERS];
    double noise[MAX_PARAMETERS][MAX_PARAMETERS]; /* the covariance of the gradient */
    double chi2, points;
    /* Otherwise the terms of 1/Z cost χ² no degrees of freedom. */
    bool chi2_has_g_min;
    /* Per row, where there is a likelihood. */
    double minus_log_likelihood;
} Equations;

/* The choices in the Laplace transform that the data cannot settle. Results are compared between
 * them. */
typedef enum {
    VARIANT_BEST,
    VARIANT_SHORT_TAILS,
    VARIANT_LONG_TAILS,
    VARIANT_CUT_INWARDS,
    VARIANT_CUT_OUTWARDS,
    VARIANT_FINER_GRID, /* which shows the rounding */
    VARIANTS
} Variant;

typedef struct Problem Problem;
typedef void AddEquations(const Problem *problem, const Model *model, Equations *equations);

/* One ensemble of the data, or one that could be added. */
typedef struct {
    Ensemble ensemble;
    /* Its mean r. */
    double phi;
    double rows;
    bool is_weighted, is_averaged, has_clusters;
} Member;

/* Whether runs of the one would add to the other. */
bool members_are_alike(const Member *a, const Member *b);

/* By rising r, but for averages at a source, which come last. */
typedef struct {
    Member *items;
    size_t count;
} Members;

typedef struct {
    AddEquations *start;  /* an approximation that works from any model, the zero one too */
    AddEquations *add;    /* the equations themselves */
    AddEquations *finish; /* with noise and χ², and a gradient that may be costlier and unbiased */
    void (*inspect)(const Problem *problem, const Model *model, Notes *notes); /* or NULL */
    /* Its items are to be freed. */
    Members (*list_members)(const Problem *problem);
    /* Adds the curvature of one member, or if `moved` is not NULL, that of as many rows there. */
    void (*inform)(const Problem *problem, const Model *model, size_t index, const Member *moved,
                   Equations *equations);
    double chi2_spread; /* how many times wider than a true χ² this one's variance is */
} Evidence;

struct Problem {
    Theory theory;
    /* Whether results are of one well, or of all together. */
    Phase phase;
    /* Which potential the model stands for. */
    bool is_legendre;
    /* Some of the data are multicanonical. */
    bool is_weighted;
    /* The model has even powers only, and so bridges what the data leave open about r = 0. */
    bool even;
    /* The range of r that holds all but a few rows, and that which holds them all. */
    Range data, span;
    /* Between a central well and the outer one; 0 if the data show none. */
    double ridge;
    /* How many independent values of U the data have. */
    int values;
    /* The model must stay smooth between the nodes of a profile, and over ripples. */
    int most_terms;
    bool has_z;
    /* A model's 1/g_min counts as no less than this, where data are too sparse to keep it positive.
     */
    double least_inverse_g;
    /* Some evidence is predicted by the Laplace transform, with this variant. */
    bool uses_transform;
    Variant variant;
    const Evidence *evidence;
    union {
        const struct Points *points;
        const struct Profiles *profiles;
    };
};

/* The data's range, with its mirror image if the model is even. */
Range problem_range(const Problem *problem);

/* That of the Legendre transform. The mean field of several components turns, and so its mean takes
 * every value inside the ring. */
Range problem_legendre_range(const Problem *problem);

/* Whether the minimum is such a ring, at which the Legendre potential has no derivatives. */
bool problem_has_ring(const Problem *problem);

/* A model without terms, whose polynomials are those of this range. */
Model problem_model(const Problem *problem, Range domain);

/* The width 1/√(V U″) of φ̄ where the model is stiffest within the data; nan if it is concave. */
double problem_least_width(const Problem *problem, const Model *model);

/* The model's V U across the data, and in an even model from 0. It has room for errors in this many
 * directions. */
Landscape problem_landscape(const Problem *problem, const Model *model, int directions);

/* The model's deepest minimum. That of one well may lie beyond the data, and is nan if there is
 * none. Otherwise it is the data's end if the model falls towards that. */
double problem_minimum(const Problem *problem, const Model *model);

/* Whether an even model can bridge what the data leave open about φ̄ = 0. */
static inline bool reaches_zero(Range data)
{
    return data.low < data.high / 10;
}

/* Signals: noisy measurements of some quantities, with their weight matrix W. */
enum { MAX_SIGNALS = 8 };
typedef struct {
    int count;
    double weight[MAX_SIGNALS][MAX_SIGNALS];
} Weighting;

/* Some signals, the sums of their residuals r over `rows` rows, and the gradients B of what they
 * measure. A gradient is NULL if it is 0. */
typedef struct {
    const Weighting *weighting;
    double rows;
    double residual[MAX_SIGNALS];
    const double *gradient[MAX_SIGNALS];
} Comparison;

/* Adds Bᵀ W r to `gradient`, and rows · Bᵀ W B to `curvature` unless that is NULL. */
void comparison_add(const Comparison *comparison, int parameters, double *gradient,
                    double (*curvature)[MAX_PARAMETERS]);

/* rᵀ W r/rows */
double comparison_chi2(const Comparison *comparison);

/* Gives a signal no weight, nor any share in the others through its correlations. */
void weighting_leave_out(Weighting *weighting, int signal);
