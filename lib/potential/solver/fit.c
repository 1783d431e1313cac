#include "potential/solver/fit.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "potential/solver/sandwich.h"
#include "potential/solver/truncation.h"
#include "stats/linear.h"

enum { FIRST_TERMS = 16, FIRST_Z_TERMS = 8 };
/* A series is doubled while the data determine this many of the last quarter of its terms. */
#define SEEN_TERMS 0.25
#define TAIL_WIDTHS 5.0
#define MOST_EXTENSION 3.0 /* times the data's half-width, beyond which rounding sets in */

enum { MAX_ITERATIONS = 60 };
#define SMALL_STEP 1e-2       /* squared, in units of the errors */
#define LIKELIHOOD_SLACK 0.05 /* per row: the signals may pull against the likelihood this much */

typedef struct {
    const Problem *problem;
    int given_terms, most_terms;
    Model model;
    Truncation truncation;
    Equations equations;
    double step[MAX_PARAMETERS];
    bool has_converged;
    Mixture mixture;
} Solver;

int fit_fewest_terms(const Problem *problem)
{
    return truncation_free_terms(&(Model){.even = problem->even});
}

static bool evaluate(Solver *solver, AddEquations *add)
{
    Equations *const equations = &solver->equations;
    const int n = model_parameters(&solver->model);
    for (int i = 0; i < n; i++) {
        memset(equations->curvature[i], 0, (size_t)n * sizeof(double));
        memset(equations->noise[i], 0, (size_t)n * sizeof(double));
        equations->gradient[i] = 0;
    }
    equations->chi2 = equations->points = equations->minus_log_likelihood = 0;
    add(solver->problem, &solver->model, equations);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++) {
            equations->curvature[j][i] = equations->curvature[i][j];
            equations->noise[j][i] = equations->noise[i][j];
        }
    return !isnan(equations->minus_log_likelihood);
}

static void move(Model *model, double factor, const double *step)
{
    for (int i = 0; i < model_parameters(model); i++)
        model->parameter[i] += factor * step[i];
}

static bool take_step(Solver *solver)
{
    if (isinf(posterior_step(&solver->equations, &solver->model, &solver->truncation.prior,
                             solver->step)))
        return false;
    move(&solver->model, 1, solver->step);
    return true;
}

/* From nothing to near the solution. The free terms alone set the scale of the prior. */
static bool start(Solver *solver)
{
    Model *const model = &solver->model;
    memset(model->parameter, 0, sizeof model->parameter);
    solver->truncation = truncation_start(solver->problem, model, solver->given_terms);
    if (!evaluate(solver, solver->problem->evidence->start) || !take_step(solver) ||
        !evaluate(solver, solver->problem->evidence->start))
        return false;
    truncation_choose(&solver->equations, &solver->model, &solver->truncation);
    return take_step(solver);
}

/* The slope of the logarithm of the posterior, along the last step. */
static double slope_along_step(const Solver *solver)
{
    double slope = 0;
    for (int i = 0; i < model_parameters(&solver->model); i++)
        slope +=
            solver->step[i] * (solver->equations.gradient[i] -
                               solver->truncation.prior.precision[i] * solver->model.parameter[i]);
    return slope;
}

/* In units of the errors, squared. */
static double size_of_step(const Solver *solver)
{
    const int n = model_parameters(&solver->model);
    double size = 0;
    for (int i = 0; i < n; i++)
        size +=
            solver->step[i] * dot_product(solver->equations.curvature[i], solver->step, (size_t)n);
    return size;
}

static void halve_step(Solver *solver, double *size)
{
    for (int i = 0; i < model_parameters(&solver->model); i++)
        solver->step[i] /= 2;
    *size /= 2;
}

/* Newton's method, which halves a step that overshot. It leaves the last equations in place, and
 * fails if those give no step, or if the steps have grown. */
static bool converge(Solver *solver)
{
    double minus_log_likelihood = INFINITY, size = INFINITY, first_size = INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const bool is_sound =
            evaluate(solver, solver->problem->evidence->add) &&
            solver->equations.minus_log_likelihood < minus_log_likelihood + LIKELIHOOD_SLACK;
        if (!is_sound && iteration == 0)
            return false;
        if (!is_sound || slope_along_step(solver) < -size / 2) {
            halve_step(solver, &size);
            move(&solver->model, -1, solver->step);
            continue;
        }
        if (isinf(posterior_step(&solver->equations, &solver->model, &solver->truncation.prior,
                                 solver->step)))
            return false;
        const double before = size;
        size = size_of_step(solver);
        if (iteration == 0)
            first_size = size;
        /* Where the data are sparse the curvature is too high, and small steps go on for ever. */
        solver->has_converged = size < SMALL_STEP || (size < 1 && size > before / 2);
        if (solver->has_converged)
            return true;
        if (size > before) /* the weights follow the model, and can swing with it */
            halve_step(solver, &size);
        move(&solver->model, 1, solver->step);
        minus_log_likelihood = solver->equations.minus_log_likelihood;
    }
    return size < first_size && evaluate(solver, solver->problem->evidence->add);
}

/* How many of these parameters the data determine: the trace of covariance · curvature. */
static double count_determined(const Solver *solver, int first, int end)
{
    double count = 0;
    for (int i = first; i < end; i++)
        count += dot_product(solver->mixture.covariance[i], solver->equations.curvature[i],
                             (size_t)model_parameters(&solver->model));
    return count;
}

static int lengthened(const Solver *solver, int first, int terms)
{
    const bool has_room = 2 * terms <= solver->most_terms;
    const int end = first + terms;
    return has_room && count_determined(solver, end - terms / 4, end) > SEEN_TERMS ? 2 * terms
                                                                                   : terms;
}

/* Starts anew with longer series, until their last terms are beyond what the data resolve. */
static bool start_long_enough(Solver *solver)
{
    Model *const model = &solver->model;
    for (int before = 0; before < model_parameters(model);) {
        before = model_parameters(model);
        if (!start(solver) ||
            !posterior_covariance(&solver->equations, before, &solver->truncation.prior,
                                  solver->mixture.covariance))
            return false;
        const int terms = lengthened(solver, 0, model->terms);
        model->z_terms = (int)fmin(lengthened(solver, model->terms, model->z_terms),
                                   MAX_TERMS / (1.0 + model->has_across));
        model->terms = terms;
    }
    return true;
}

static void set_model(Solver *solver, Range domain)
{
    const Problem *const problem = solver->problem;
    Model *const model = &solver->model;
    *model = problem_model(problem, domain);
    model->terms = (int)fmin(FIRST_TERMS, solver->most_terms);
    model->terms = (int)fmax(model->terms, solver->given_terms + 2);
    model->is_unbounded = solver->given_terms > 0;
    model->z_terms = problem->has_z ? FIRST_Z_TERMS : 0;
    if (problem->data.low == problem->data.high) { /* one point gives a quartic, and one Z */
        model->terms = solver->given_terms;
        model->z_terms = problem->has_z;
    }
}

/* Near the ends of its domain a Chebyshev series is free to be rough, so the data must stay clear
 * of those. The Laplace transform also needs Ũ for some widths of φ̄ beyond them, which a first,
 * rough fit tells. */
static bool extend_domain(Solver *solver)
{
    const Problem *const problem = solver->problem;
    double extension = solver->model.half_width;
    if (solver->given_terms)
        return true;
    if (!problem->is_legendre) {
        if (!start(solver))
            return false;
        extension = fmin(fmax(0, TAIL_WIDTHS * problem_least_width(problem, &solver->model)),
                         MOST_EXTENSION * extension);
    }
    set_model(solver, (Range){fmin(problem->span.low, problem->data.low - extension),
                              fmax(problem->span.high, problem->data.high + extension)});
    return true;
}

/* The shift from a polynomial of given order to the usual fit is one more direction of error. */
static void add_truncation_error(Solver *solver, Fit *fit)
{
    const Model *const model = &solver->model;
    if (model->terms == solver->given_terms)
        return;
    Truncation usual = truncation_start(solver->problem, model, 0);
    truncation_choose(&solver->equations, model, &usual);
    if (!truncation_average(&solver->equations, model, &usual, &solver->mixture))
        return;
    for (int i = 0; i < model_parameters(model); i++)
        fit->direction[fit->directions][i] =
            model->parameter[i] + solver->mixture.step[i] - fit->model.parameter[i];
    fit->directions++;
}

static void refit_variants(Solver *solver, Fit *fit)
{
    const Problem *const best = solver->problem;
    const int n = model_parameters(&solver->model);
    double gradient[VARIANTS][MAX_PARAMETERS];
    Problem other = *best;
    solver->problem = &other;
    for (other.variant = VARIANT_BEST; other.variant < VARIANT_FINER_GRID; other.variant++) {
        double *const own = gradient[other.variant];
        evaluate(solver, other.evidence->add);
        memcpy(own, solver->equations.gradient, sizeof *gradient);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                fit->by_variant[other.variant][i] +=
                    solver->mixture.covariance[i][j] * (own[j] - gradient[VARIANT_BEST][j]);
    }
    solver->problem = best;
}

static bool solve(Solver *solver)
{
    set_model(solver, solver->problem->span);
    if (!extend_domain(solver) || !start_long_enough(solver) || !converge(solver))
        return false;
    truncation_choose(&solver->equations, &solver->model, &solver->truncation);
    return converge(solver) && evaluate(solver, solver->problem->evidence->finish) &&
           truncation_average(&solver->equations, &solver->model, &solver->truncation,
                              &solver->mixture);
}

/* A long series can diverge, on a few far rows or on data that no smooth potential describes. A
 * shorter one then gives a fit, and even a bad one says more than none. */
static bool solve_or_shorten(Solver *solver)
{
    solver->most_terms = (int)fmin(MAX_TERMS, solver->problem->most_terms);
    while (!solve(solver)) {
        if (solver->given_terms || solver->model.terms < FIRST_TERMS)
            return false;
        solver->most_terms = solver->model.terms / 2;
    }
    return true;
}

Fit *fit_problem(const Problem *problem, int given_terms)
{
    const int fewest = fit_fewest_terms(problem);
    if ((given_terms && given_terms < fewest) || fmax(fewest, given_terms) > problem->values)
        return NULL;
    SCOPED Solver *solver = allocate(1, sizeof *solver);
    solver->problem = problem;
    solver->given_terms = given_terms;
    if (!solve_or_shorten(solver))
        return NULL;
    const Model *const model = &solver->model;
    Fit *const fit = allocate(1, sizeof *fit);
    fit->model = *model;
    move(&fit->model, 1, solver->mixture.step);
    fit->given_terms = given_terms;
    fit->has_converged = solver->has_converged;
    fit->terms = count_determined(solver, 0, model->terms);
    fit->chi2 = solver->equations.chi2;
    const int tested = solver->equations.chi2_has_g_min ? model_parameters(model) : model->terms;
    fit->dof = fmax(0, round(solver->equations.points - count_determined(solver, 0, tested)));
    fit->directions = model_parameters(model);
    sandwich_directions(&solver->equations, fit->directions, &solver->truncation.prior,
                        &solver->mixture, fit->direction);
    if (given_terms)
        add_truncation_error(solver, fit);
    else if (problem->uses_transform)
        refit_variants(solver, fit);
    return fit;
}

bool fit_has_power(const Fit *fit, int power)
{
    return !fit->given_terms || fit->given_terms >= model_terms_for(&fit->model, power);
}

double fit_error(const Fit *fit, const double *gradient)
{
    double variance = 0;
    for (int k = 0; k < fit->directions; k++)
        variance +=
            pow(dot_product(gradient, fit->direction[k], (size_t)model_parameters(&fit->model)), 2);
    return sqrt(variance);
}

bool fit_is_bad(const Problem *problem, const Fit *fit)
{
    const double spread = problem->evidence->chi2_spread;
    return !fit->has_converged ||
           chi2_probability(fit->chi2 / spread, fit->dof / spread) < BAD_FIT_PROBABILITY;
}

Landscape fit_landscape(const Problem *problem, const Fit *fit)
{
    const Landscape landscape = problem_landscape(problem, &fit->model, fit->directions);
    for (int i = 0; i < landscape.count; i++) {
        Local U;
        model_at(&fit->model, landscape.phi[i], AT_U2, &U);
        for (int k = 0; k < fit->directions; k++)
            landscape_shifts(&landscape, i)[k] =
                theory_volume(&problem->theory) *
                dot_product(U.gradient[AT_U], fit->direction[k], (size_t)fit->model.terms);
    }
    return landscape;
}
