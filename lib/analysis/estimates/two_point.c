#include "analysis/estimates/two_point.h"

#include <stdlib.h>

#include "base/memory.h"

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
    const double mean = correlator->phibar < 0 ? 0 : means[correlator->phibar];
    return means[correlator->column[distance]] - slice * pow(mean, 2);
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
