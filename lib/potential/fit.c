#include "potential/fit.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "stats/linear.h"

enum { MAX_ITERATIONS = 60, STARTING_ITERATIONS = 2 };

void signals_add(const Signals *signals, const Model *model, const Basis *basis,
                 const double *residual, double *gradient, double multiplicity,
                 double (*curvature)[MAX_PARAMETERS])
{
    const int n = model_parameters(model);
    for (int a = 0; a < signals->count; a++) {
        if (signals->kind[a] < 0)
            continue;
        const double *const row = basis->row[signals->kind[a]];
        const double pull = dot_product(signals->weight[a], residual, (size_t)signals->count);
        for (int i = 0; i < n; i++)
            gradient[i] += row[i] * pull;
        for (int b = 0; b < signals->count && curvature; b++)
            for (int i = 0; i < n && signals->kind[b] >= 0; i++)
                for (int j = 0; j < n; j++)
                    curvature[i][j] += multiplicity * signals->weight[a][b] * row[i] *
                                       basis->row[signals->kind[b]][j];
    }
}

static bool evaluate(const Problem *problem, const Model *model, Stage stage, Equations *equations)
{
    memset(equations, 0, sizeof *equations);
    problem->add(problem->data, model, stage, equations);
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
    double step[MAX_PARAMETERS] = {0}, surprise = INFINITY;
    double size = INFINITY; /* of the last step, squared, in units of the errors */
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const Stage stage = iteration == 0                    ? STAGE_FIRST
                            : iteration < STARTING_ITERATIONS ? STAGE_STARTING
                                                              : STAGE_NEWTON;
        const bool overshot = !evaluate(problem, model, stage, equations) ||
                              !(equations->surprise < surprise + 0.05) ||
                              dot_product(step, equations->gradient, n) < -size / 2;
        if (overshot && isinf(surprise))
            return false;
        if (overshot) {
            for (size_t i = 0; i < n; i++)
                model->parameter[i] -= step[i] /= 2;
            size /= 2;
            continue;
        }
        take_step(equations, model, step);
        if (stage == STAGE_NEWTON) {
            surprise = equations->surprise;
            size = dot_product(step, equations->gradient, n);
        }
        if (size < 1e-4)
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

Fit *fit_order(const Problem *problem, int terms, int extra_wave_terms)
{
    if (terms > problem->max_terms || terms > MAX_TERMS)
        return NULL;
    const double centre = problem->even ? 0 : (problem->low + problem->high) / 2;
    const int wave_terms = (problem->even ? terms : terms - 1) + extra_wave_terms;
    const int most_wave_terms = (int)fmin(problem->max_wave_terms, MAX_TERMS);
    Model model = {centre,
                   problem->high > centre ? problem->high - centre : 1,
                   problem->even,
                   problem->pole,
                   lattice_min_momentum_squared(&problem->theory.lattice),
                   terms,
                   .wave_terms = wave_terms < most_wave_terms ? wave_terms : most_wave_terms};
    SCOPED Equations *equations = allocate(1, sizeof *equations);
    if (!solve(problem, &model, equations) || !evaluate(problem, &model, STAGE_FINAL, equations))
        return NULL;
    double last_step[MAX_PARAMETERS];
    take_step(equations, &model, last_step);
    Fit *const fit = allocate(1, sizeof *fit);
    fit->model = model;
    fit->chi2 = equations->chi2;
    fit->dof = fmax(0, equations->points - model_parameters(&model));
    set_errors(fit, equations);
    fit->last_term_pull = parameter_pull(fit, terms - 1);
    if (model.wave_terms == wave_terms)
        fit->last_wave_pull = parameter_pull(fit, terms + wave_terms - 1);
    return fit;
}

double fit_probability(const Problem *problem, const Fit *fit)
{
    return chi2_probability(fit->chi2 / problem->chi2_spread, fit->dof / problem->chi2_spread);
}
