/* The equations of a fit, taken as linear, together with one Gaussian prior on its parameters. */
#pragma once

#include "potential/model/problem.h"

/* Each parameter's prior has the mean 0, and this inverse variance. That of a free one is 0. */
typedef struct {
    double precision[MAX_PARAMETERS];
} Prior;

/* A precision that holds a parameter at 0. */
#define PINNED 1e150

/* The Cholesky factor of the posterior's precision, in the lower triangle of a square of this many
 * parameters. Fails, quietly, if they are not determined. */
bool posterior_root(const Equations *equations, int parameters, const Prior *prior, double *root);

/* Sets the step from the model's parameters to the posterior's mean. Returns the logarithm of the
 * evidence for the prior, up to a constant; that is −∞ if the parameters are not determined. */
double posterior_step(const Equations *equations, const Model *model, const Prior *prior,
                      double step[MAX_PARAMETERS]);

/* The posterior's covariance, if the curvature is the data's information. Fails, quietly, if the
 * parameters are not determined. */
bool posterior_covariance(const Equations *equations, int parameters, const Prior *prior,
                          double (*covariance)[MAX_PARAMETERS]);
