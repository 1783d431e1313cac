#include "potential/fit.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "stats/linear.h"

enum { MAX_ITERATIONS = 60, STARTING_ITERATIONS = 2 };
#define SIGNIFICANT_PULL 2.5
#define HARMLESS_PULL 0.2
#define ACCEPTABLE_PROBABILITY 1e-3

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

static Fit *fit_order(const Problem *problem, int terms)
{
    if (terms > problem->max_terms || terms > MAX_TERMS)
        return NULL;
    const double centre = problem->even ? 0 : (problem->low + problem->high) / 2;
    const int wave_terms = problem->even ? terms : terms - 1;
    Model model = {centre,
                   problem->high > centre ? problem->high - centre : 1,
                   problem->even,
                   problem->pole,
                   lattice_min_momentum_squared(&problem->theory.lattice),
                   terms,
                   .wave_terms =
                       wave_terms < problem->max_wave_terms ? wave_terms : problem->max_wave_terms};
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
        fit->last_term_pull =
            fmax(fit->last_term_pull, parameter_pull(fit, terms + wave_terms - 1));
    return fit;
}

double fit_probability(const Problem *problem, const Fit *fit)
{
    return chi2_probability(fit->chi2 / problem->chi2_spread, fit->dof / problem->chi2_spread);
}

/* The fits of every order, each made when it is first needed. */
typedef struct {
    const Problem *problem;
    Fit *fits[MAX_TERMS + 8];
    bool tried[MAX_TERMS + 8];
} Ladder;

static Fit *rung(Ladder *ladder, int terms)
{
    if (!ladder->tried[terms])
        ladder->fits[terms] = fit_order(ladder->problem, terms);
    ladder->tried[terms] = true;
    return ladder->fits[terms];
}

static bool suffices(Ladder *ladder, int terms)
{
    const int look_ahead = ladder->problem->even ? 2 : 3;
    for (int more = terms + 1; more <= terms + look_ahead && rung(ladder, more); more++)
        if (rung(ladder, more)->last_term_pull > SIGNIFICANT_PULL)
            return false;
    return true;
}

/* The lowest order that suffices and fits well, or failing that the lowest that suffices. */
static int sufficient_order(Ladder *ladder, int lowest)
{
    int first = 0;
    for (int terms = lowest; rung(ladder, terms) && (!first || terms <= first + 6); terms++) {
        if (!suffices(ladder, terms))
            continue;
        if (fit_probability(ladder->problem, rung(ladder, terms)) > ACCEPTABLE_PROBABILITY)
            return terms;
        first = first ? first : terms;
    }
    return first;
}

/* A term that χ² cannot see still biases the derivatives, by about three times its pull. Pulls fall
 * geometrically, so go on from the significant ones until the next is expected to be harmless. */
static int safe_order(Ladder *ladder, int lowest, int sufficient)
{
    const double last = rung(ladder, sufficient)->last_term_pull;
    const double ratio =
        sufficient > lowest ? fmin(0.3, last / rung(ladder, sufficient - 1)->last_term_pull) : 0;
    int terms = sufficient;
    while (rung(ladder, terms + 1) &&
           (terms == sufficient ||
            (terms < sufficient + 3 && last * pow(ratio, terms + 1 - sufficient) > HARMLESS_PULL)))
        terms++;
    return terms;
}

bool fit_choose(const Problem *problem, int terms, FitChoice *choice)
{
    Ladder ladder = {.problem = problem};
    const int lowest = problem->even ? 2 : 4; /* that has a fourth derivative */
    *choice = (FitChoice){.converged = true};
    if (!terms) {
        const int sufficient = sufficient_order(&ladder, lowest);
        terms = sufficient ? safe_order(&ladder, lowest, sufficient) : 0;
        choice->converged = terms > sufficient;
        while (terms && terms < problem->wanted_terms && rung(&ladder, terms + 1))
            terms++;
    }
    if (terms >= lowest && rung(&ladder, terms)) {
        const int other = rung(&ladder, terms + 1) ? terms + 1 : terms - 1;
        choice->chosen = ladder.fits[terms];
        choice->neighbour = other >= lowest ? rung(&ladder, other) : NULL;
    }
    for (int i = 0; i < LENGTH(ladder.tried); i++)
        if (ladder.fits[i] != choice->chosen && ladder.fits[i] != choice->neighbour)
            free(ladder.fits[i]);
    return choice->chosen;
}

void fit_choice_free(FitChoice *choice)
{
    free(choice->chosen);
    free(choice->neighbour);
}
