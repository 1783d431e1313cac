#include "potential/model/laplace.h"

#include <float.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/roots.h"
#include "lattice/rivals.h"
#include "series/power.h"

#define NEGLIGIBLE_ACTION 45.0 /* V ΔŨ at which the integral stops */
#define MEASURED_ACTION 18.0   /* and up to which data are worth having */
enum { INNER_REACH = 10 };     /* times as far, since the slope falls there */
enum { MIN_POINTS = 300, MAX_POINTS = 20000, TAIL_STEPS = 8, PROBE_POINTS = 32 };
enum {
    POINTS_PER_WIDTH = 2
}; /* from which the trapezoid rule is exact to rounding, for a Gaussian */

/* Among droplets the slope falls as a power of the distance from the minimum, which depends on
 * their shape. We take −1, and count a change of this much either way in the error. */
#define FALL_RANGE 0.3
/* In a tail, 1/g_min may fall by this share of its value at the data's edge, and so stays positive.
 */
#define MOST_SOFTENING 0.5
#define LEAST_WEIGHT 1e-12 /* below which g_min is left out, since the model may be wild there */
#define LINEAR_RANGE 1e-11 /* in widths; so near the mean, rounding would defeat a search for J */

/* Σ U[first + k] tᵏ/k!, up to the derivative `last`. */
static double taylor(const double *U, int first, int last, double t)
{
    double sum = 0;
    for (int order = last; order >= first; order--)
        sum = U[order] + sum * t / (order - first + 1);
    return sum;
}

static int tail_order(Variant variant)
{
    return variant == VARIANT_CUBIC_TAILS ? AT_U3 : variant == VARIANT_SEXTIC_TAILS ? AT_U6 : AT_U4;
}

/* The slope at a distance inwards from the minimum, in a quartic double well of this stiffness. */
static double classical_slope(double stiffness, double minimum, double distance)
{
    return stiffness * distance * (1 - distance / minimum) * (1 - distance / (2 * minimum));
}

/* Continues a table from an edge of the data, over the grid's points from `next` on. Outwards
 * the slope never drops below that at the edge, whatever noise the higher derivatives carry.
 * Towards the barrier it peaks, and droplets of the other phase then lower it, about as the inverse
 * distance from the minimum. */
static void continue_tail(const Tabulated *table, const Model *model, double edge, int side,
                          int next, Variant variant)
{
    const Grid *const grid = &table->grid;
    const ModelValues at_edge = model_values(model, edge);
    const double *const U = at_edge.at;
    const double fall =
        1 + FALL_RANGE * ((variant == VARIANT_FAST_FALL) - (variant == VARIANT_SLOW_FALL));
    const bool inwards = side < 0 && grid->minimum > edge && edge > 0;
    const double depth = grid->minimum - edge,
                 stiffness = model_values(model, grid->minimum).at[AT_U2],
                 excess = -U[AT_U1] - classical_slope(stiffness, grid->minimum, depth);
    bool has_peaked = false;
    double potential = U[AT_U], slope = side * U[AT_U1], t = 0;
    for (int i = next; i >= 0 && i < grid->points; i += side) {
        const double step = (side * (grid->first + i * grid->step - edge) - t) / TAIL_STEPS;
        for (int k = 0; k < TAIL_STEPS; k++) {
            const double before = slope;
            t += step;
            slope = fmax(inwards ? 0 : side * U[AT_U1],
                         side * taylor(U, AT_U1, tail_order(variant), side * t));
            if (inwards && variant == VARIANT_CLASSICAL_SLOPE)
                slope = classical_slope(stiffness, grid->minimum, depth + t) +
                        excess * pow(1 + t / depth, 2);
            has_peaked = inwards && (has_peaked || slope < before);
            if (has_peaked)
                slope = before * pow(1 - step / (depth + t), fall);
            if (!inwards && variant == VARIANT_WALL && taylor(U, AT_U2, AT_U4, side * t) < 0)
                potential = INFINITY;
            potential += step * (before + slope) / 2;
        }
        table->potential[i] = potential;
        table->g_min[i] =
            1 / (U[AT_INVERSE_G] +
                 fmax(-MOST_SOFTENING * U[AT_INVERSE_G],
                      taylor(U, AT_U2, tail_order(variant) - 1, side * t) - U[AT_U2]));
    }
}

/* How far past an edge the weight lasts; nan if the potential falls there. */
static double tail_length(const Model *model, double edge, double side, double volume)
{
    const ModelValues U = model_values(model, edge);
    const double slope = side * U.at[AT_U1], rise = 2 * NEGLIGIBLE_ACTION / volume;
    return slope > 0 ? 2 * rise / (slope + sqrt(slope * slope + 2 * fmax(0, U.at[AT_U2]) * rise))
                     : NAN;
}

double laplace_cut(const Theory *theory, double well)
{
    return fmax(WELL_CUT * well, rivals_of(&(Ensemble){.theory = *theory}).wells.ridge);
}

/* A cut at a ridge moves by less, to stay out of the wells on both sides. */
static double cut_of_variant(const Theory *theory, double well, Variant variant)
{
    const double cut = laplace_cut(theory, well),
                 shift = cut > WELL_CUT * well ? fmin(cut, well - cut) / 4 : cut;
    return cut + shift * ((variant == VARIANT_CUT_AT_HALF) - (variant == VARIANT_CUT_AT_ZERO));
}

bool laplace_grid(const Problem *problem, const Model *model, double well, Variant variant,
                  Grid *grid)
{
    const double volume = theory_volume(&problem->theory);
    *grid = (Grid){volume, problem->domain.low, problem->domain.high, .minimum = well};
    const double last = grid->high + tail_length(model, grid->high, 1, volume);
    if (well > 0) {
        const double cut = cut_of_variant(&problem->theory, well, variant);
        const double tail = grid->low - INNER_REACH * tail_length(model, grid->low, -1, volume);
        const bool on_barrier = grid->low < fmax(well / 2, cut + (well - cut) / 3);
        grid->first = cut >= grid->low || tail < cut || (isnan(tail) && on_barrier) ? cut : tail;
    } else {
        grid->first = -last;
    }
    double stiffest = 0;
    for (int i = 0; i <= PROBE_POINTS; i++) {
        const double phi = grid->low + (grid->high - grid->low) * i / PROBE_POINTS;
        stiffest = fmax(stiffest, model_values(model, phi).at[AT_U2]);
    }
    grid->points = (int)fmin(MAX_POINTS, fmax(MIN_POINTS, POINTS_PER_WIDTH * (last - grid->first) *
                                                              sqrt(volume * stiffest)));
    grid->points += variant == VARIANT_FINER_GRID ? grid->points / 3 : 0;
    /* A narrow well lies many widths from 0, where rounding would make the points uneven. As
     * multiples of one power of two they are exact. */
    const double unit = ldexp(DBL_EPSILON, ilogb(last) + 2);
    grid->first = unit * round(grid->first / unit);
    grid->step = unit * round((last - grid->first) / (grid->points - 1) / unit);
    return grid->step > 0;
}

Tabulated laplace_tabulate(const Grid *grid, const Model *model, Variant variant)
{
    const Tabulated table = {*grid, allocate((size_t)grid->points, sizeof(double)),
                             allocate((size_t)grid->points, sizeof(double))};
    int low = 0, end = 0; /* the points within the data */
    for (; end < grid->points && grid->first + end * grid->step <= grid->high; end++) {
        const double phi = grid->first + end * grid->step;
        low += phi < grid->low;
        if (phi < grid->low)
            continue;
        const ModelValues values = model_values(model, phi);
        table.potential[end] = values.at[AT_U];
        table.g_min[end] = 1 / values.at[AT_INVERSE_G];
    }
    continue_tail(&table, model, grid->low, -1, low - 1, variant);
    continue_tail(&table, model, grid->high, 1, end, variant);
    return table;
}

Range laplace_reach(const Grid *grid, const Model *model)
{
    CLEANUP(tabulated_free) Tabulated table = laplace_tabulate(grid, model, VARIANT_BEST);
    const double level =
        gsl_stats_min(table.potential, 1, (size_t)grid->points) + MEASURED_ACTION / grid->volume;
    int first = 0, last = grid->points - 1;
    while (first < last && table.potential[first] > level)
        first++;
    while (first < last && table.potential[last] > level)
        last--;
    return (Range){fmax(0, grid->first + first * grid->step), grid->first + last * grid->step};
}

void tabulated_free(Tabulated *table)
{
    free(table->potential);
    free(table->g_min);
}

Moments laplace_moments(const Tabulated *table, double source)
{
    const Grid *const grid = &table->grid;
    SCOPED double *weight = allocate((size_t)grid->points, sizeof *weight);
    int top = 0; /* fields are measured from there, to keep their digits */
    for (int i = 0; i < grid->points; i++) {
        weight[i] = source * i * grid->step - table->potential[i];
        top = weight[i] > weight[top] ? i : top;
    }
    const double peak = weight[top];
    long double total = 0, offset = 0;
    for (int i = 0; i < grid->points; i++) {
        total += weight[i] = exp(grid->volume * (weight[i] - peak)) / (i ? 1 : 2);
        offset += (long double)weight[i] * (i - top);
    }
    offset /= total;
    Moments m = {.w = source * grid->first + peak + log((double)total * grid->step) / grid->volume,
                 .mean = grid->first + (top + (double)offset) * grid->step};
    for (int i = 0; i < grid->points; i++) {
        double term = weight[i] / (double)total;
        m.g_min += term > LEAST_WEIGHT ? term * table->g_min[i] : 0;
        for (int n = 0; n <= MAX_DERIVATIVE; n++) {
            m.moment[n] += term;
            term *= (i - top - (double)offset) * grid->step;
        }
    }
    return m;
}

ModelValues laplace_values(const Tabulated *table, double source, double *phi)
{
    const Moments m = laplace_moments(table, source);
    const double volume = table->grid.volume;
    /* W(J + j) is the logarithm of the moments' generating function; φ̄ = W′/V inverts to U′. */
    Series generator = {.order = MAX_DERIVATIVE}, response = {.order = MAX_DERIVATIVE - 1};
    long double factor = 1;
    for (int n = 0; n <= MAX_DERIVATIVE; n++) {
        generator.c[n] = factor * m.moment[n];
        factor *= volume / (n + 1);
    }
    const Series w = series_log(generator);
    for (int n = 1; n <= response.order; n++)
        response.c[n] = (n + 1) * w.c[n + 1] / volume;
    const Series slope = series_revert(response);

    ModelValues U = {{source * m.mean - m.w, source, [AT_INVERSE_G] = 1 / m.g_min}};
    for (int n = 2; n <= MAX_DERIVATIVE; n++)
        U.at[n] = (double)series_derivative(slope, n - 1);
    *phi = m.mean;
    return U;
}

typedef struct {
    const Tabulated *table;
    double phi;
} Target;

static double excess_field(double source, void *context)
{
    const Target *const target = context;
    return laplace_moments(target->table, source).mean - target->phi;
}

double laplace_source(const Tabulated *table, double phi)
{
    const Grid *const grid = &table->grid;
    if (!(phi > fmax(grid->low, grid->first) && phi < grid->high))
        return NAN;
    const Moments at_zero = laplace_moments(table, 0);
    Target target = {table, phi};
    double near = 0, far = (phi - at_zero.mean) / (grid->volume * at_zero.moment[2]);
    if (fabs(phi - at_zero.mean) < LINEAR_RANGE * sqrt(at_zero.moment[2]))
        return far;
    while (isfinite(far) && far * excess_field(far, &target) < 0) {
        near = far;
        far *= 2;
    }
    return root_between(excess_field, &target, fmin(near, far), fmax(near, far));
}
