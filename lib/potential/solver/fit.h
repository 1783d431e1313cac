/* Solves a method's estimating equations for a model. */
#pragma once

#include "potential/model/problem.h"

typedef struct {
    Model model;
    double direction[MAX_PARAMETERS][MAX_PARAMETERS]; /* independent errors of the parameters */
    double chi2, dof;
    double last_term_pull, term_before_pull;
    double last_z_pull; /* 0 if 1/Z already has all it can */
} Fit;

/* 1/Z gets about as many terms as U, and the extra ones. Returns NULL if the data do not determine
 * that many, and otherwise a fit to be freed. */
Fit *fit_order(const Problem *problem, int terms, int extra_z_terms);

double fit_probability(const Problem *problem, const Fit *fit);

/* Whether that is so low that the model or the data must be at fault. */
bool fit_is_bad(const Problem *problem, const Fit *fit);
