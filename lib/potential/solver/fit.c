#include "potential/solver/fit.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "stats/linear.h"

enum { MAX_ITERATIONS = 60, STARTING_ITERATIONS = 2 };

#define BAD_FIT_PROBABILITY 1e-4
#define SMALL_STEP 1e-4       /* squared, in units of the errors */
#define LIKELIHOOD_SLACK 0.05 /* per row: the signals may pull against the likelihood this much */

static bool evaluate(const Problem *problem, const Model *model, AddEquations *add,
                     Equations *equations)
{
    memset(equations, 0, sizeof *equations);
    add(problem, model, equations);
    return symmetric_invert(equations->curvature[0], model_parameters(model), MAX_PARAMETERS, 0);
}

static void take_step(const Equations *inverted, Model *model, double *step)
{
    const size_t n = (size_t)model_parameters(model);
    for (size_t i = 0; i < n; i++)
        model->parameter[i] += step[i] = dot_product(inverted->curvature[i], inverted->gradient, n);
}

static bool solve(const Problem *problem, Model *model, Equations *equations)
{
    const size_t n = (size_t)model_parameters(model);
    double step[MAX_PARAMETERS] = {0}, minus_log_likelihood = INFINITY;
    double size = INFINITY; /* of the last step, squared, in units of the errors */
    for (int iteration = 0; iteration < STARTING_ITERATIONS; iteration++) {
        if (!evaluate(problem, model, problem->evidence->start, equations) ||
            isnan(equations->minus_log_likelihood))
            return false;
        take_step(equations, model, step);
    }
    for (int iteration = STARTING_ITERATIONS; iteration < MAX_ITERATIONS; iteration++) {
        const bool overshot =
            !evaluate(problem, model, problem->evidence->add, equations) ||
            !(equations->minus_log_likelihood < minus_log_likelihood + LIKELIHOOD_SLACK) ||
            dot_product(step, equations->gradient, n) < -size / 2;
        if (overshot && isinf(minus_log_likelihood))
            return false;
        if (overshot) {
            for (size_t i = 0; i < n; i++)
                model->parameter[i] -= step[i] /= 2;
            size /= 2;
            continue;
        }
        take_step(equations, model, step);
        minus_log_likelihood = equations->minus_log_likelihood;
        size = dot_product(step, equations->gradient, n);
        if (size < SMALL_STEP)
            return true;
    }
    return false;
}

/* The sandwich curvature⁻¹ · noise · curvature⁻¹, which holds whatever the weights were. */
static void set_errors(Fit *fit, Equations *equations)
{
    const int n = model_parameters(&fit->model);
    covariance_directions(equations->noise[0], n, MAX_PARAMETERS);
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            fit->direction[k][i] =
                dot_product(equations->curvature[i], equations->noise[k], (size_t)n);
}

static double parameter_pull(const Fit *fit, int index)
{
    double variance = 0;
    for (int k = 0; k < model_parameters(&fit->model); k++)
        variance += fit->direction[k][index] * fit->direction[k][index];
    return fabs(fit->model.parameter[index]) / sqrt(variance);
}

Fit *fit_order(const Problem *problem, int terms, int extra_z_terms)
{
    if (terms > problem->max_terms || terms > MAX_TERMS)
        return NULL;
    Model model = problem->family;
    const int z_terms = (model.even ? terms : terms - 1) + extra_z_terms;
    model.terms = terms;
    model.z_terms = (int)fmin(z_terms, fmin(problem->max_z_terms, MAX_TERMS));
    SCOPED Equations *equations = allocate(1, sizeof *equations);
    if (!solve(problem, &model, equations) ||
        !evaluate(problem, &model, problem->evidence->finish, equations))
        return NULL;
    double last_step[MAX_PARAMETERS];
    take_step(equations, &model, last_step);
    Fit *const fit = allocate(1, sizeof *fit);
    fit->model = model;
    fit->chi2 = equations->chi2;
    fit->dof = fmax(0, equations->points - model_parameters(&model));
    set_errors(fit, equations);
    fit->last_term_pull = parameter_pull(fit, terms - 1);
    fit->term_before_pull = parameter_pull(fit, terms - 2);
    if (model.z_terms == z_terms)
        fit->last_z_pull = parameter_pull(fit, terms + z_terms - 1);
    return fit;
}

double fit_probability(const Problem *problem, const Fit *fit)
{
    return chi2_probability(fit->chi2 / problem->evidence->chi2_spread,
                            fit->dof / problem->evidence->chi2_spread);
}

bool fit_is_bad(const Problem *problem, const Fit *fit)
{
    return fit_probability(problem, fit) < BAD_FIT_PROBABILITY;
}
