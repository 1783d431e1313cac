/* How many terms a fit needs. */
#pragma once

#include "potential/solver/fit.h"

/* The fit to report, and a neighbour in order whose difference shows the truncation error. */
typedef struct {
    Fit *chosen, *neighbour; /* the second is NULL if the data allow only one order */
    Fit *coarser_z; /* with one term less of 1/Z, if the chosen fit has all that the data allow */
    bool converged; /* further terms are not significant */
    /* The pull that the neighbour's term would have without noise, going by the terms before it;
     * or 0 if they give no guide. */
    double expected_pull;
} FitChoice;

/* The lowest order that has a fourth derivative. */
int fit_fewest_terms(const Problem *problem);

/* `terms` is 0 to let the data decide. Fails, quietly, if no order is determined. */
bool fit_choose(const Problem *problem, int terms, FitChoice *choice);
void fit_choice_free(FitChoice *choice);

/* For Model.pole; 0 if a polynomial will do. */
double fit_best_pole(const Problem *problem);
