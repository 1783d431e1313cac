#include "potential/model/laplace.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/roots.h"
#include "series/power.h"
#include "stats/autocorrelation.h"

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
    /* With several components these are of the mean field along a positive source, which has this
     * size. */
    double source;
} Distribution;

static void distribution_free(Distribution *distribution)
{
    free(distribution->share);
}

static double radius_at(const Tabulated *table, int i)
{
    return table->first + i * table->step;
}

/* A shell's own factor is at most 1, so those that are negligible without it need no more work. */
static Distribution distribution_of_shells(const Tabulated *table, double source)
{
    double *const share = allocate((size_t)table->count, sizeof *share);
    SCOPED double *exponent = allocate((size_t)table->count, sizeof *exponent);
    int top = 0;
    for (int i = 0; i < table->count; i++) {
        const double r = radius_at(table, i);
        share[i] = table->first > 0 ? pow(r / table->step, table->components - 1)
                                    : shell_grid_weight(table->components, i);
        exponent[i] =
            table->volume * (source * r - table->point[i].potential) + log(fabs(share[i]));
        top = exponent[i] > exponent[top] ? i : top;
    }
    const double peak =
        exponent[top] +
        shell_at(&table->shells, table->volume * source * radius_at(table, top)).log_factor;
    long double total = 0, offset = 0;
    for (int i = 0; i < table->count; i++) {
        const double r = radius_at(table, i), sign = copysign(1, share[i]);
        share[i] = 0;
        if (exponent[i] - peak < log(LEAST_SHARE))
            continue;
        const Shell shell = shell_at(&table->shells, table->volume * source * r);
        total += share[i] = sign * exp(exponent[i] + shell.log_factor - peak);
        offset += share[i] *
                  (i - top - r / table->step * dot_product(shell.fall, shell.weight, SHELL_NODES));
    }
    for (int i = 0; i < table->count; i++)
        share[i] /= (double)total;
    return (Distribution){
        .share = share,
        .w = (peak + log((double)total) + table->components * log(table->step)) / table->volume,
        .top = top,
        .offset = source > 0 ? (double)(offset / total) : -radius_at(table, top) / table->step,
        .source = source};
}

static Distribution distribution_at(const Tabulated *table, double source)
{
    if (table->components > 1)
        return distribution_of_shells(table, source);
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

/* What the moments are the means of at one point, and how g_min there is shared between the
 * directions. */
typedef struct {
    double of[MOMENTS];
    double g[DIRECTIONS], share[DIRECTIONS];
} Terms;

static void add_powers(double weight, double deviation, Terms *terms)
{
    for (int n = 0; n <= MAX_DERIVATIVE; n++) {
        terms->of[n] += weight;
        weight *= deviation;
    }
}

static Terms terms_at(const Tabulated *table, const Distribution *distribution, int i)
{
    const double deviation = (i - distribution->top - distribution->offset) * table->step;
    Terms terms = {.share[ALONG] = 1};
    if (table->components == 1) {
        add_powers(1, deviation, &terms);
    } else {
        const double r = radius_at(table, i);
        const Shell shell = shell_at(&table->shells, table->volume * distribution->source * r);
        for (int k = 0; k < SHELL_NODES; k++) {
            add_powers(shell.weight[k], deviation - r * shell.fall[k], &terms);
            terms.share[ACROSS] += shell.weight[k] * shell.fall[k] * (2 - shell.fall[k]);
        }
        terms.share[ALONG] = 1 - terms.share[ACROSS];
    }
    for (int direction = ALONG; direction < DIRECTIONS; direction++) {
        terms.g[direction] =
            1 / fmax(table->problem->least_inverse_g, table->point[abs(i)].inverse_g[direction]);
        if (terms.share[direction] > 0)
            terms.of[MOMENT_G_MIN] += terms.share[direction] * terms.g[direction];
    }
    return terms;
}

/* A change δŨ changes the mean of any f by −V times their covariance. */
static void add_response(const Tabulated *table, const GridPoint *point, double share,
                         const Terms *terms, Moments *moments)
{
    const int parameters = model_parameters(table->model);
    for (int n = 1; n < MOMENTS; n++) {
        const double factor = -table->volume * share * (terms->of[n] - moments->at[n]);
        for (int j = 0; j < table->model->terms; j++)
            moments->gradient[n][j] += factor * point->potential_gradient[j];
    }
    for (int direction = ALONG; direction < DIRECTIONS && terms->share[direction] > 0;
         direction++) {
        const double factor =
            -share * terms->share[direction] * terms->g[direction] * terms->g[direction];
        for (int j = 0; j < parameters; j++)
            moments->gradient[MOMENT_G_MIN][j] += factor * point->inverse_g_gradient[direction][j];
    }
    for (int j = 0; j < parameters; j++)
        moments->w_gradient[j] -= share * point->potential_gradient[j];
}

/* The moments of the mirror image. */
static void reflect_moments(Moments *moments)
{
    moments->mean = -moments->mean;
    for (int n = 1; n <= MAX_DERIVATIVE; n += 2) {
        moments->at[n] = -moments->at[n];
        for (int j = 0; j < MAX_PARAMETERS; j++)
            moments->gradient[n][j] = -moments->gradient[n][j];
    }
}

void laplace_moments(const Tabulated *table, double source, Moments *moments)
{
    const bool is_mirrored = table->components > 1 && source < 0;
    CLEANUP(distribution_free)
    Distribution distribution = distribution_at(table, is_mirrored ? -source : source);
    *moments = (Moments){.w = distribution.w, .mean = mean_of(table, &distribution)};
    const int lowest = distribution.lowest, count = table->count - lowest;
    SCOPED Terms *terms = reallocate(NULL, (size_t)count, sizeof *terms);
    for (int i = 0; i < count; i++) {
        if (distribution.share[i] == 0)
            continue;
        terms[i] = terms_at(table, &distribution, i + lowest);
        for (int n = 0; n < MOMENTS; n++)
            moments->at[n] += distribution.share[i] * terms[i].of[n];
    }
    for (int i = 0; i < count; i++)
        if (fabs(distribution.share[i]) >= LEAST_SHARE)
            add_response(table, &table->point[abs(i + lowest)], distribution.share[i], &terms[i],
                         moments);
    if (is_mirrored)
        reflect_moments(moments);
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
    U->at[AT_INVERSE_Z_ACROSS] = NAN;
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

static double source_for(const Tabulated *table, double phi)
{
    const Range data = problem_legendre_range(table->problem);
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

double laplace_source(const Tabulated *table, double phi)
{
    return table->components > 1 && phi < 0 ? -source_for(table, -phi) : source_for(table, phi);
}
