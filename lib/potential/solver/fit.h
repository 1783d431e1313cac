/* Solves a method's estimating equations for a model, with errors that cover its truncation. */
#pragma once

#include "potential/model/problem.h"

enum { MAX_DIRECTIONS = MAX_PARAMETERS + 1, MAX_GIVEN_TERMS = 40 };

typedef struct {
    Model model;
    /* Independent errors of the parameters. */
    int directions;
    double direction[MAX_DIRECTIONS][MAX_PARAMETERS];
    /* How the parameters would move, were the evidence predicted with another variant. */
    double by_variant[VARIANTS][MAX_PARAMETERS];
    double chi2, dof;
    bool has_converged;
    /* The terms of U that the data determine, and not the prior. */
    double terms;
    /* If it is positive, U was to have just this many terms. */
    int given_terms;
} Fit;

/* With `given_terms` above 0, U is that polynomial, and the shift to the usual fit counts as error.
 * Returns NULL if the data determine no fit, and otherwise one to be freed. */
Fit *fit_problem(const Problem *problem, int given_terms);

/* The fewest terms that give U a fourth derivative. */
int fit_fewest_terms(const Problem *problem);

bool fit_has_power(const Fit *fit, int power);

/* The error of a quantity with this gradient by the parameters. */
double fit_error(const Fit *fit, const double *gradient);

/* Whether it has not converged, or χ² is so high that the model or the data must be at fault. */
bool fit_is_bad(const Problem *problem, const Fit *fit);

/* Its V Ũ in r, with errors. */
Landscape fit_landscape(const Problem *problem, const Fit *fit);
