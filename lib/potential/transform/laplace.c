#include "potential/transform/laplace.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/roots.h"
#include "series/power.h"

#define NEGLIGIBLE_ACTION 45.0 /* V ΔŨ at which the integral stops */
enum { MIN_POINTS = 300, MAX_POINTS = 20000, TAIL_STEPS = 32, PROBE_POINTS = 32 };

/* Σ U[first + k] tᵏ/k!, up to the derivative `last`. */
static double taylor(const double *U, int first, int last, double t)
{
    double sum = 0;
    for (int order = last; order >= first; order--)
        sum = U[order] + sum * t / (order - first + 1);
    return sum;
}

/* Ũ and 1/g_min at `distance` beyond an edge. The slope never drops below that at the edge,
 * whatever noise the higher derivatives carry. */
static ModelValues continue_outwards(const ModelValues *edge, double side, double distance,
                                     Variant variant)
{
    const int order = variant == VARIANT_CUBIC_TAILS ? 3 : variant == VARIANT_SEXTIC_TAILS ? 6 : 4;
    const double *const U = edge->at, dt = distance / TAIL_STEPS;
    ModelValues beyond = *edge;
    for (int i = 0; i < TAIL_STEPS; i++)
        beyond.at[AT_U] +=
            dt * fmax(side * U[1], side * taylor(U, 1, order, side * (i + 0.5) * dt));
    beyond.at[AT_INVERSE_G] +=
        fmax(-U[AT_INVERSE_G] / 2, taylor(U, 2, order - 1, side * distance) - U[2]);
    return beyond;
}

/* How far past an edge the weight lasts; nan if the potential falls there. */
static double tail_length(const Model *model, double edge, double side, double volume)
{
    const ModelValues U = model_values(model, edge);
    const double slope = side * U.at[AT_U1], rise = 2 * NEGLIGIBLE_ACTION / volume;
    return slope > 0 ? 2 * rise / (slope + sqrt(slope * slope + 2 * fmax(0, U.at[AT_U2]) * rise))
                     : NAN;
}

bool laplace_grid(const Problem *problem, const Model *model, double minimum, Variant variant,
                  Grid *grid)
{
    const double volume = theory_volume(&problem->theory);
    *grid = (Grid){volume, problem->even ? -problem->high : problem->low, .high = problem->high};
    const double last = grid->high + tail_length(model, grid->high, 1, volume);
    if (problem->phase == PHASE_BROKEN) {
        const double cut = minimum * (variant == VARIANT_CUT_AT_ZERO   ? 0
                                      : variant == VARIANT_CUT_AT_HALF ? 0.5
                                                                       : WELL_CUT);
        const double tail = grid->low - tail_length(model, grid->low, -1, volume);
        const bool on_barrier = grid->low < minimum / 2;
        grid->first = cut >= grid->low || tail < cut || (isnan(tail) && on_barrier) ? cut : tail;
    } else {
        grid->first = -last;
    }
    double stiffest = 0;
    for (int i = 0; i <= PROBE_POINTS; i++) {
        const double phi = grid->low + (grid->high - grid->low) * i / PROBE_POINTS;
        stiffest = fmax(stiffest, model_values(model, phi).at[AT_U2]);
    }
    /* The trapezoid rule is exact to rounding with two points to a standard deviation. */
    grid->points =
        (int)fmin(MAX_POINTS, fmax(MIN_POINTS, 2 * (last - grid->first) * sqrt(volume * stiffest)));
    grid->step = (last - grid->first) / (grid->points - 1);
    return grid->step > 0;
}

Tabulated laplace_tabulate(const Grid *grid, const Model *model, Variant variant)
{
    const Tabulated table = {*grid, allocate((size_t)grid->points, sizeof(double)),
                             allocate((size_t)grid->points, sizeof(double))};
    const ModelValues low = model_values(model, grid->low), high = model_values(model, grid->high);
    for (int i = 0; i < grid->points; i++) {
        const double phi = grid->first + i * grid->step;
        const ModelValues values =
            phi < grid->low    ? continue_outwards(&low, -1, grid->low - phi, variant)
            : phi > grid->high ? continue_outwards(&high, 1, phi - grid->high, variant)
                               : model_values(model, phi);
        table.potential[i] = values.at[AT_U];
        table.g_min[i] = 1 / values.at[AT_INVERSE_G];
    }
    return table;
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
    double peak = -INFINITY, total = 0;
    for (int i = 0; i < grid->points; i++)
        peak =
            fmax(peak, weight[i] = source * (grid->first + i * grid->step) - table->potential[i]);
    Moments m = {0};
    for (int i = 0; i < grid->points; i++) {
        total += weight[i] = exp(grid->volume * (weight[i] - peak)) / (i ? 1 : 2);
        m.mean += weight[i] * (grid->first + i * grid->step);
    }
    m.mean /= total;
    m.w = peak + log(total * grid->step) / grid->volume;
    for (int i = 0; i < grid->points; i++) {
        double term = weight[i] / total;
        m.g_min += term > 1e-12 ? term * table->g_min[i] : 0;
        for (int n = 0; n <= MAX_DERIVATIVE; n++) {
            m.moment[n] += term;
            term *= grid->first + i * grid->step - m.mean;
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
    if (fabs(phi - at_zero.mean) < 1e-11 * sqrt(at_zero.moment[2]))
        return far;
    for (; isfinite(far) && far * excess_field(far, &target) < 0; far *= 2)
        near = far;
    return root_between(excess_field, &target, fmin(near, far), fmax(near, far));
}
