#include "potential/model/laplace.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/roots.h"
#include "series/power.h"

#define LEAST_SHARE 1e-30  /* of the weight, for a point to count in the gradients */
#define LINEAR_RANGE 1e-11 /* in widths; so near the mean, rounding would defeat a search for J */

/* The weight exp(−V [Ũ − J φ̄]) at each point from `lowest` on, as a share of the whole. */
typedef struct {
    int lowest;
    double *share;
    double w;
    /* The mean, in steps of the grid, as a whole number and the rest, which keeps its digits. */
    int top;
    double offset;
} Distribution;

static void distribution_free(Distribution *distribution)
{
    free(distribution->share);
}

static Distribution distribution_at(const Tabulated *table, double source)
{
    const int lowest = table->is_cut ? 0 : 1 - table->count, count = table->count - lowest;
    double *const share = allocate((size_t)count, sizeof *share);
    int top = 0;
    for (int i = 0; i < count; i++) {
        share[i] = source * (i + lowest) * table->step - table->point[abs(i + lowest)].potential;
        if (share[i] > share[top])
            top = i;
    }
    const double peak = share[top];
    long double total = 0, offset = 0;
    for (int i = 0; i < count; i++) {
        share[i] = exp(table->volume * (share[i] - peak)) / (i == 0 ? 2 : 1);
        total += share[i];
        offset += (long double)share[i] * (i - top);
    }
    for (int i = 0; i < count; i++)
        share[i] /= (double)total;
    return (Distribution){.lowest = lowest,
                          .share = share,
                          .w = source * table->first + peak +
                               log((double)total * table->step) / table->volume,
                          .top = top + lowest,
                          .offset = (double)(offset / total)};
}

static double mean_of(const Tabulated *table, const Distribution *distribution)
{
    return table->first + (distribution->top + distribution->offset) * table->step;
}

/* What the moments are the means of, at point i. */
static void moment_terms(const Tabulated *table, const Distribution *distribution, int i,
                         double term[MOMENTS])
{
    const double deviation = (i - distribution->top - distribution->offset) * table->step,
                 inverse_g = fmax(table->problem->least_inverse_g, table->point[abs(i)].inverse_g);
    term[0] = 1;
    for (int n = 1; n <= MAX_DERIVATIVE; n++)
        term[n] = term[n - 1] * deviation;
    term[MOMENT_G_MIN] = 1 / inverse_g;
}

/* A change δŨ changes the mean of any f by −V times their covariance. */
static void add_response(const Tabulated *table, const GridPoint *point, double share,
                         const double term[MOMENTS], Moments *moments)
{
    const int parameters = model_parameters(table->model);
    for (int n = 1; n < MOMENTS; n++) {
        const double factor = -table->volume * share * (term[n] - moments->at[n]);
        for (int j = 0; j < table->model->terms; j++)
            moments->gradient[n][j] += factor * point->potential_gradient[j];
    }
    const double by_inverse_g = -share * term[MOMENT_G_MIN] * term[MOMENT_G_MIN];
    for (int j = 0; j < parameters; j++) {
        moments->gradient[MOMENT_G_MIN][j] += by_inverse_g * point->inverse_g_gradient[j];
        moments->w_gradient[j] -= share * point->potential_gradient[j];
    }
}

void laplace_moments(const Tabulated *table, double source, Moments *moments)
{
    CLEANUP(distribution_free) Distribution distribution = distribution_at(table, source);
    *moments = (Moments){.w = distribution.w, .mean = mean_of(table, &distribution)};
    double term[MOMENTS];
    for (int i = distribution.lowest; i < table->count; i++) {
        moment_terms(table, &distribution, i, term);
        for (int n = 0; n < MOMENTS; n++)
            moments->at[n] += distribution.share[i - distribution.lowest] * term[n];
    }
    for (int i = distribution.lowest; i < table->count; i++) {
        const double share = distribution.share[i - distribution.lowest];
        if (share < LEAST_SHARE)
            continue;
        moment_terms(table, &distribution, i, term);
        add_response(table, &table->point[abs(i)], share, term, moments);
    }
}

/* exp[W(J + j) − W(J) − V j ⟨φ̄⟩], as a series in j. */
static Series generating_function(const Moments *moments, double volume)
{
    Series generator = {.order = MAX_DERIVATIVE};
    long double factor = 1;
    for (int n = 0; n <= MAX_DERIVATIVE; n++) {
        generator.c[n] = factor * moments->at[n];
        factor *= volume / (n + 1);
    }
    return generator;
}

/* φ̄ = W′/V inverts to j as a series in the change of φ̄. We take its last term, U9, for 0. */
static Series slope_series(Series generator, double volume)
{
    const Series w = series_log(generator);
    Series response = {.order = MAX_DERIVATIVE - 1};
    for (int n = 1; n <= response.order; n++)
        response.c[n] = (n + 1) * w.c[n + 1] / volume;
    Series slope = series_revert(response);
    slope.order = MAX_DERIVATIVE;
    slope.c[MAX_DERIVATIVE] = 0;
    return slope;
}

/* At a fixed φ̄ the Legendre potential changes by −δW/V, at the source that belongs to that φ̄. */
static void set_gradients(const Moments *moments, Series generator, Series slope, double volume,
                          Local *U)
{
    for (int j = 0; j < U->parameters; j++)
        U->gradient[AT_U][j] = -moments->w_gradient[j];
    Series by_moment = series_divide(series_line(-1 / volume, 0, MAX_DERIVATIVE),
                                     series_compose(generator, slope));
    for (int n = 1; n <= MAX_DERIVATIVE; n++) {
        by_moment = series_scale(series_multiply(by_moment, slope), volume / n);
        for (int k = n; k <= MAX_DERIVATIVE; k++) {
            const double factor = (double)series_derivative(by_moment, k);
            for (int j = 0; j < U->parameters; j++)
                U->gradient[k][j] += factor * moments->gradient[n][j];
        }
    }
}

/* ⟨g_min⟩ is known at a fixed source. Z hardly changes with the place, and U″ does. */
static void set_z(const Moments *moments, double momentum_squared, Local *U)
{
    const double inverse_g = 1 / moments->at[MOMENT_G_MIN];
    U->at[AT_INVERSE_G] = inverse_g;
    U->at[AT_INVERSE_Z] = (inverse_g - U->at[AT_U2]) / momentum_squared;
    for (int j = 0; j < U->parameters; j++) {
        const double move = -U->gradient[AT_U1][j] / U->at[AT_U2];
        U->gradient[AT_INVERSE_G][j] =
            -inverse_g * inverse_g * moments->gradient[MOMENT_G_MIN][j] - U->at[AT_U3] * move;
        U->gradient[AT_INVERSE_Z][j] =
            (U->gradient[AT_INVERSE_G][j] - U->gradient[AT_U2][j]) / momentum_squared;
    }
}

void laplace_at(const Tabulated *table, double source, Local *U)
{
    Moments moments;
    laplace_moments(table, source, &moments);
    const Series generator = generating_function(&moments, table->volume),
                 slope = slope_series(generator, table->volume);
    memset(U, 0, sizeof *U);
    U->parameters = model_parameters(table->model);
    U->at[AT_PHI] = moments.mean;
    U->at[AT_U] = source * moments.mean - moments.w;
    U->at[AT_U1] = source;
    for (int n = 2; n <= MAX_DERIVATIVE; n++)
        U->at[n] = (double)series_derivative(slope, n - 1);
    set_gradients(&moments, generator, slope, table->volume, U);
    set_z(&moments, table->model->momentum_squared, U);
}

typedef struct {
    const Tabulated *table;
    double phi;
} Target;

static double excess_field(double source, void *context)
{
    const Target *const target = context;
    CLEANUP(distribution_free) Distribution distribution = distribution_at(target->table, source);
    return mean_of(target->table, &distribution) - target->phi;
}

double laplace_source(const Tabulated *table, double phi)
{
    const Range data = problem_range(table->problem);
    if (!(phi > data.low && phi < data.high) || (table->is_cut && phi <= table->first))
        return NAN;
    Moments at_zero;
    laplace_moments(table, 0, &at_zero);
    Target target = {table, phi};
    double near = 0, far = (phi - at_zero.mean) / (table->volume * at_zero.at[2]);
    if (fabs(phi - at_zero.mean) < LINEAR_RANGE * sqrt(at_zero.at[2]))
        return far;
    while (isfinite(far) && far * excess_field(far, &target) < 0) {
        near = far;
        far *= 2;
    }
    return root_between(excess_field, &target, fmin(near, far), fmax(near, far));
}
