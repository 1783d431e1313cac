/* A form is linear in all but one parameter, its power or its mass, so that one is scanned. */
#include "stats/extrapolation.h"

#include <gsl/gsl_multifit.h>

#include "base/memory.h"
#include "stats/autocorrelation.h"
#include "stats/images.h"
#include "stats/linear.h"

/* Each pass scans the steps next to the best of the pass before, so precise data are resolved. */
enum { SCAN_STEPS = 81, SCAN_PASSES = 3 };

/* The mass times the shortest length. Below 1 no exponential has set in, and at 30 it is gone. */
#define LEAST_DECAY 1.0
#define MOST_DECAY 30.0

/* Differences up to this many standard deviations are chance: so a fit is as good as another if
 * its χ² is higher by no more than the square of this. */
enum { SIGMAS = 2 };

static int linear_terms(const Form *form)
{
    return 2 + form->has_log + form->added_count;
}

static bool is_scanned(const Form *form)
{
    return form->kind != FORM_POWER || form->low < form->high;
}

int form_parameters(const Form *form)
{
    return linear_terms(form) + is_scanned(form);
}

/* It is 1 at the coarsest point. */
static double leading_term(const Extrapolation *fit, double x)
{
    if (fit->form.kind == FORM_IMAGES)
        return images_sum(fit->form.dimensions, fit->mass / x) /
               images_sum(fit->form.dimensions, fit->mass / fit->coarsest);
    const double decay =
        fit->form.kind == FORM_EXPONENTIAL ? exp(fit->mass * (1 / fit->coarsest - 1 / x)) : 1;
    return pow(x / fit->coarsest, fit->power) * decay;
}

static void fill_terms(const Extrapolation *fit, double x, double *terms)
{
    const double u = x / fit->coarsest, leading = leading_term(fit, x);
    *terms++ = 1;
    *terms++ = leading;
    if (fit->form.has_log)
        *terms++ = u > 0 ? leading * log(u) : 0;
    for (int i = 0; i < fit->form.added_count; i++)
        *terms++ = pow(u, fit->form.added[i]);
}

double extrapolation_at(const Extrapolation *fit, double x)
{
    double terms[MAX_FORM_TERMS];
    fill_terms(fit, x, terms);
    return dot_product(terms, fit->coefficient, (size_t)linear_terms(&fit->form));
}

/* Weighted least squares, at the power and the mass that `fit` has. */
static void solve(const SequencePoint *points, size_t count, Extrapolation *fit)
{
    const size_t terms = (size_t)linear_terms(&fit->form);
    SCOPED double *design = allocate(count * (terms + 2), sizeof *design);
    double *const y = design + count * terms, *const weight = y + count,
                  covariance[MAX_FORM_TERMS * MAX_FORM_TERMS];
    for (size_t i = 0; i < count; i++) {
        fill_terms(fit, points[i].x, design + i * terms);
        y[i] = points[i].value;
        weight[i] = pow(points->error / points[i].error, 2);
    }
    gsl_matrix_view X = gsl_matrix_view_array(design, count, terms),
                    C = gsl_matrix_view_array(covariance, terms, terms);
    gsl_vector_view w = gsl_vector_view_array(weight, count), Y = gsl_vector_view_array(y, count),
                    c = gsl_vector_view_array(fit->coefficient, terms);
    gsl_multifit_linear_workspace *const work = gsl_multifit_linear_alloc(count, terms);
    gsl_multifit_wlinear(&X.matrix, &w.vector, &Y.vector, &c.vector, &C.matrix, &fit->chi2, work);
    gsl_multifit_linear_free(work);
    fit->chi2 = fit->chi2 / points->error / points->error;
    fit->limit = (Estimate){fit->coefficient[0], points->error * sqrt(covariance[0])};
}

/* `share` goes from 0 to 1 over the powers or the masses allowed. */
static Extrapolation fit_at(const SequencePoint *points, size_t count, const Form *form,
                            double share)
{
    Extrapolation fit = {*form,
                         .power = form->low + (form->high - form->low) * share,
                         .mass = form->kind != FORM_POWER ? points->x * LEAST_DECAY *
                                                                pow(MOST_DECAY / LEAST_DECAY, share)
                                                          : NAN,
                         .dof = (int)count - form_parameters(form),
                         points->x,
                         points[count - 1].x};
    solve(points, count, &fit);
    return fit;
}

/* The least error for which 1 and 2 standard deviations around the best limit contain all those of
 * another fit whose χ² is within 1 and 4 of the best: the profile likelihood's intervals. */
static double covering_error(const Extrapolation *best, const Extrapolation *other)
{
    double error = 0;
    for (int sigmas = 1; sigmas <= SIGMAS; sigmas++) {
        const double room = best->chi2 + sigmas * sigmas - other->chi2;
        if (room >= 0)
            error = fmax(error, (fabs(other->limit.value - best->limit.value) +
                                 other->limit.error * sqrt(room)) /
                                    sigmas);
    }
    return error;
}

/* Returns the number of fits that it has written. */
static int scan(const SequencePoint *points, size_t count, const Form *form, Extrapolation *fits)
{
    if (!is_scanned(form)) {
        *fits = fit_at(points, count, form, 0);
        return 1;
    }
    double low = 0, high = 1;
    for (int pass = 0; pass < SCAN_PASSES; pass++, fits += SCAN_STEPS) {
        const double step = (high - low) / (SCAN_STEPS - 1);
        int best = 0;
        for (int i = 0; i < SCAN_STEPS; i++) {
            fits[i] = fit_at(points, count, form, low + i * step);
            best = fits[i].chi2 < fits[best].chi2 ? i : best;
        }
        high = fmin(1, low + (best + 2) * step);
        low = fmax(0, low + (best - 2) * step);
    }
    return SCAN_PASSES * SCAN_STEPS;
}

static Extrapolation fit_forms(const SequencePoint *points, size_t count, const Form *forms,
                               int form_count)
{
    SCOPED Extrapolation *fits =
        allocate((size_t)form_count * SCAN_PASSES * SCAN_STEPS, sizeof *fits);
    int fitted = 0, best = 0;
    for (const Form *form = forms; form < forms + form_count; form++)
        fitted += scan(points, count, form, fits + fitted);
    for (int i = 0; i < fitted; i++)
        best = fits[i].chi2 < fits[best].chi2 ? i : best;
    Extrapolation result = fits[best];
    for (int i = 0; i < fitted; i++)
        result.limit.error = fmax(result.limit.error, covering_error(&fits[best], &fits[i]));
    return result;
}

void extrapolation_count_abscissae(SequencePoint *points, size_t count, const Form *forms,
                                   int form_count)
{
    enum { PASSES = 4 }; /* each changes the slopes by a small part of their errors */
    SCOPED double *own_error = allocate(count, sizeof *own_error);
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        own_error[i] = points[i].error;
        any = any || points[i].x_error > 0;
    }
    for (int pass = 0; pass < PASSES && any; pass++) {
        const Extrapolation fit = fit_forms(points, count, forms, form_count);
        for (size_t i = 0; i < count; i++) {
            const double x = points[i].x, step = 1e-4 * x;
            const double slope =
                (extrapolation_at(&fit, x + step) - extrapolation_at(&fit, x - step)) / (2 * step);
            points[i].error = hypot(own_error[i], slope * points[i].x_error);
        }
    }
}

static bool is_poor(const Extrapolation *fit)
{
    return fit->chi2 > fit->dof + 3 * sqrt(2 * fit->dof);
}

Extrapolation extrapolate(const SequencePoint *points, size_t count, const Form *forms,
                          int form_count)
{
    Extrapolation fit = fit_forms(points, count, forms, form_count);
    while (fit.dof > 2 && is_poor(&fit)) /* the rest must still be able to show a bad fit */
        fit = fit_forms(++points, --count, forms, form_count);
    if (fit.dof == 0)
        return fit;
    fit.limit.error *= sqrt(fmax(1, fit.chi2 / fit.dof));
    fit.limit =
        estimate_widened(fit.limit, fit_forms(points + 1, count - 1, &fit.form, 1).limit.value);
    return fit;
}

ConstrainedFit extrapolate_with_prior(const SequencePoint *points, size_t count, const Form *form,
                                      Prior prior)
{
    enum { FREE_TERMS = 2 };
    const int n = linear_terms(form);
    Extrapolation fit = {*form,
                         {NAN, NAN},
                         form->low,
                         NAN,
                         0,
                         (int)count - FREE_TERMS,
                         prior.reference,
                         .finest = points[count - 1].x};
    double covariance[MAX_FORM_TERMS][MAX_FORM_TERMS] = {{0}}, terms[MAX_FORM_TERMS] = {0},
           variance = 0;
    for (int j = FREE_TERMS; j < n; j++)
        covariance[j][j] = pow(prior.width, -2);
    for (const SequencePoint *point = points; point < points + count; point++) {
        fill_terms(&fit, point->x, terms);
        for (int j = 0; j < n * n; j++)
            covariance[j / n][j % n] += terms[j / n] * terms[j % n] / pow(point->error, 2);
    }
    if (fit.dof < 0 || !symmetric_invert(*covariance, n, MAX_FORM_TERMS, 0))
        return (ConstrainedFit){fit, NAN, {NAN, NAN}};
    for (const SequencePoint *point = points; point < points + count; point++) {
        fill_terms(&fit, point->x, terms);
        for (int j = 0; j < n; j++)
            fit.coefficient[j] += dot_product(covariance[j], terms, (size_t)n) *
                                  (point->value - points->value) / pow(point->error, 2);
        variance += pow(dot_product(*covariance, terms, (size_t)n) / point->error, 2);
    }
    *fit.coefficient += points->value;
    for (const SequencePoint *point = points; point < points + count; point++)
        fit.chi2 += pow((point->value - extrapolation_at(&fit, point->x)) / point->error, 2);
    for (int j = FREE_TERMS; j < n; j++)
        fit.chi2 += pow(fit.coefficient[j] / prior.width, 2);
    fit.limit = (Estimate){*fit.coefficient, sqrt(covariance[0][0])};
    return (ConstrainedFit){fit, sqrt(variance), {fit.coefficient[1], sqrt(covariance[1][1])}};
}

/* A fit with more degrees of freedom is as good as another if each adds no more than 2 to χ²,
 * which is Akaike's criterion for dropping a point (Jay and Neil, arXiv:2008.01069). */
static bool is_rival(const Extrapolation *other, const Extrapolation *fit, size_t more_points)
{
    return other->chi2 <= fit->chi2 + SIGMAS * SIGMAS + 2 * (double)more_points &&
           fabs(other->limit.value - fit->limit.value) >
               SIGMAS * fmax(fit->limit.error, other->limit.error);
}

bool extrapolation_rival(const SequencePoint *points, size_t count, const Extrapolation *fit,
                         const Form *forms, int form_count, Extrapolation *rival)
{
    const size_t dropped = count - (size_t)(fit->dof + form_parameters(&fit->form));
    bool found = false;
    for (size_t first = 0; first <= dropped && !found; first++)
        for (const Form *form = forms; form < forms + form_count; form++) {
            if ((size_t)form_parameters(form) > count - first)
                continue;
            const Extrapolation other = fit_forms(points + first, count - first, form, 1);
            if (is_rival(&other, fit, dropped - first) && (!found || other.chi2 < rival->chi2)) {
                *rival = other;
                found = true;
            }
        }
    return found;
}
