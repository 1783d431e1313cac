#include "analysis/estimates/two_point.h"

#include <stdlib.h>

#include "base/memory.h"

/* 1/Z(k) bends on the scale of the threshold for two particles, k̂² = 4 m², where m² = Z U2. */
#define HIGHEST_MOMENTUM 2.0 /* k̂², over m² */
/* 1/Z(k) − 1 is a sum of poles, so a line misses at least the curvature of the one pole that has
 * its value and slope. Two particles give 1.1 to 1.4 times that, and a pair of kinks about 2.3. */
#define USUAL_CURVATURE 1.5
enum { FEWEST_MODES = 3 };

TwoPoint two_point_find(const Samples *samples, const char *prefix)
{
    const Lattice *const lattice = &samples->ensemble.theory.lattice;
    int axis = LONGEST_AXES;
    while (axis < lattice->dimensions &&
           samples_find(samples, axis_column_name(prefix, axis, 0).text) < 0)
        axis++;
    if (axis == lattice->dimensions || axis_extent(lattice, axis) / 2 >= samples->columns)
        return (TwoPoint){0};
    TwoPoint found = {lattice, axis, axis_extent(lattice, axis),
                      .phibar = samples_find(samples, "phibar")};
    found.column = allocate((size_t)found.extent / 2 + 1, sizeof *found.column);
    bool is_whole = found.extent > 0 && found.phibar >= 0;
    for (int i = 0; i <= found.extent / 2 && is_whole; i++)
        is_whole =
            (found.column[i] = samples_find(samples, axis_column_name(prefix, axis, i).text)) >= 0;
    if (is_whole)
        return found;
    free(found.column);
    return (TwoPoint){0};
}

void two_point_free(TwoPoint *function)
{
    free(function->column);
}

double two_point_connected(const TwoPoint *correlator, const double *means, int distance)
{
    const double slice = (double)correlator->lattice->sites / correlator->extent;
    return means[correlator->column[distance]] - slice * pow(means[correlator->phibar], 2);
}

int two_point_modes(const Lattice *lattice, double mass2)
{
    const int extent = lattice_longest_extent(lattice);
    int modes = 0;
    while (modes < extent / 2 &&
           lattice_momentum_squared(modes + 1, extent) <= HIGHEST_MOMENTUM * mass2)
        modes++;
    return modes < FEWEST_MODES ? 1 : modes;
}

typedef struct {
    const TwoPoint *correlator;
    int modes;
    double U2;
} SlopeFit;

/* The value at the smallest momentum and its derivative by U2, for a line and for a constant. */
enum { ON_LINE, LINE_BY_U2, ON_LEVEL, LEVEL_BY_U2, MEAN_MOMENTUM, SLOPE_RESULTS };

static double propagator_at(const TwoPoint *correlator, const double *means, int mode)
{
    double sum = 0;
    for (int t = 0; t < correlator->extent; t++)
        sum += cos(2 * M_PI * mode * t / correlator->extent) *
               two_point_connected(correlator, means,
                                   2 * t > correlator->extent ? correlator->extent - t : t);
    return sum;
}

/* Fits 1/Z(k) = (1/G − U2)/k̂², in which each G has about the same relative error. */
static void fit_inverse_z(const void *context, const double *means, double *result)
{
    const SlopeFit *const fit = context;
    const double lowest = lattice_min_momentum_squared(fit->correlator->lattice);
    double sum[3] = {0}, of_value[2] = {0}, of_U2[2] = {0};
    for (int mode = 1; mode <= fit->modes; mode++) {
        const double k2 = lattice_momentum_squared(mode, fit->correlator->extent);
        const double value = (1 / propagator_at(fit->correlator, means, mode) - fit->U2) / k2;
        for (int n = 0; n < 3; n++) {
            const double weight = pow(k2 / (k2 + fit->U2), 2) * pow(k2 - lowest, n);
            sum[n] += weight;
            if (n < 2) {
                of_value[n] += weight * value;
                of_U2[n] -= weight / k2;
            }
        }
    }
    const double determinant = sum[0] * sum[2] - sum[1] * sum[1];
    result[ON_LINE] = (sum[2] * of_value[0] - sum[1] * of_value[1]) / determinant;
    result[ON_LEVEL] = of_value[0] / sum[0];
    result[LEVEL_BY_U2] = of_U2[0] / sum[0];
    result[MEAN_MOMENTUM] = sum[1] / sum[0];
    result[LINE_BY_U2] = (sum[2] * of_U2[0] - sum[1] * of_U2[1]) / determinant;
}

static Estimate inverse_z_of_modes(const Binned *columns, const SlopeFit *fit, double U2_error)
{
    CLEANUP(binned_free) Binned fitted = binned_derive(columns, SLOPE_RESULTS, fit_inverse_z, fit);
    Estimate line = binned_mean(&fitted, ON_LINE), level = binned_mean(&fitted, ON_LEVEL);
    line.error = hypot(line.error, fitted.mean[LINE_BY_U2] * U2_error);
    /* Where Z is near 1 there is little to bend: 1/Z − 1 falls no faster than 1/(k̂² + 4 m²). */
    const double excess = fabs(level.value - 1) + level.error,
                 most_bend = excess * fitted.mean[MEAN_MOMENTUM] * (1 + excess) / (4 * fit->U2);
    level.error = hypot(hypot(level.error, fitted.mean[LEVEL_BY_U2] * U2_error), most_bend);
    if (level.error <= line.error)
        return level;
    const double bend = USUAL_CURVATURE * pow(fmax(0, line.value - level.value), 2) / excess;
    return (Estimate){line.value + bend, hypot(line.error, bend)};
}

static Estimate inverse_z(const Samples *samples, Estimate U2)
{
    const Lattice *const lattice = &samples->ensemble.theory.lattice;
    CLEANUP(binned_free) Binned columns = samples_bin(samples);
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, CORRELATOR_PREFIX);
    /* The mass depends on Z, so the momenta are narrowed from those of Z = 1 until they suit it. */
    SlopeFit fit = {&correlator, two_point_modes(lattice, U2.value), U2.value};
    while (correlator.extent == lattice_longest_extent(lattice) && fit.modes > 1) {
        const Estimate inverse = inverse_z_of_modes(&columns, &fit, U2.error);
        const int modes = two_point_modes(lattice, U2.value / fmax(1, inverse.value));
        if (modes >= fit.modes)
            return inverse;
        fit.modes = modes;
    }
    const Estimate g = binned_mean(&columns, samples_find(samples, observable_name(G_MIN)));
    const double k2 = lattice_min_momentum_squared(lattice);
    return (Estimate){(1 / g.value - U2.value) / k2,
                      hypot(g.error / (g.value * g.value), U2.error) / k2};
}

Estimate two_point_z(const Samples *samples, Estimate U2)
{
    const Estimate inverse = inverse_z(samples, U2);
    return (Estimate){1 / inverse.value, inverse.error / (inverse.value * inverse.value)};
}

void two_point_put_axis(TableWriter *table, const TwoPoint *function)
{
    CLEANUP(text_free) Text axes = {0};
    for (int axis = 0; axis < function->lattice->dimensions; axis++)
        if (function->axis == LONGEST_AXES ? function->lattice->extent[axis] == function->extent
                                           : axis == function->axis)
            text_printf(&axes, axes.length ? "+%d" : "%d", axis + 1);
    table_put_text(table, "axis", axes.data);
}

bool propagator_write(TableWriter *table, const Samples *samples, const Binned *columns)
{
    CLEANUP(two_point_free) TwoPoint propagator = two_point_find(samples, PROPAGATOR_PREFIX);
    if (!propagator.column)
        return note_failure(&table->notes,
                            "these rows have no propagator; use measure --propagator");
    for (int mode = 0; mode <= propagator.extent / 2; mode++) {
        const Estimate value = binned_mean(columns, propagator.column[mode]);
        table_put_ensemble(table, &samples->ensemble);
        two_point_put_axis(table, &propagator);
        table_put_number(table, "momentum", 2 * M_PI * mode / propagator.extent);
        table_put_number(table, "momentum_squared",
                         lattice_momentum_squared(mode, propagator.extent));
        table_put_estimate(table, "prop", value.value, value.error);
        if (!table_end_row(table))
            return false;
    }
    return true;
}
