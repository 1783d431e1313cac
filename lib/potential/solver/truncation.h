/* The one rule for truncation. A series has many more terms than the data resolve. Its first ones
 * are free, and the j-th of the others, of degree k, has a Gaussian prior of width s ρʲ k⁻ᵖ. The
 * results are averaged over s, ρ and p, each with its evidence (Furnstahl, Klco, Phillips and
 * Wesolowski, arXiv:1506.01343). 1/Z has the singularities of U″, so it shares U's ρ, with p = 0
 * and an s of its own. */
#pragma once

#include "potential/solver/posterior.h"

/* The free terms of U: those up to the fourth power. */
int truncation_free_terms(const Model *model);

typedef struct {
    Prior prior;
    double ratio; /* ρ; 0 until one has been chosen */
    /* The priors that are used are this many times as wide as those that were weighed. */
    double caution;
    /* If it is positive, so many terms of U are free, and the others are 0. */
    int given_terms;
} Truncation;

/* Leaves only the free terms of U, or the given ones, and the constant of 1/Z. */
Truncation truncation_start(const Problem *problem, const Model *model, int given_terms);

/* Takes about the likeliest priors. */
void truncation_choose(const Equations *equations, const Model *model, Truncation *truncation);

/* The mean step and the mean covariance over some priors, and the covariance of their steps. */
typedef struct {
    double step[MAX_PARAMETERS];
    double covariance[MAX_PARAMETERS][MAX_PARAMETERS];
    double spread[MAX_PARAMETERS][MAX_PARAMETERS];
} Mixture;

/* Averages over the priors. Fails, quietly, if the parameters are not determined. */
bool truncation_average(const Equations *equations, const Model *model, const Truncation *likeliest,
                        Mixture *mixture);
