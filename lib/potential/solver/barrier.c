#include "potential/solver/barrier.h"

#include <stdlib.h>

#include "base/memory.h"

Barrier barrier_unknown(void)
{
    const Estimate unknown = {NAN, NAN};
    return (Barrier){unknown, unknown, unknown};
}

/* The two sides of an even potential have the same error, so their errors are added. */
static Estimate top_drop(const Landscape *landscape, int well, int other_well)
{
    const int middle = (well + other_well) / 2, step = abs(other_well - well) / 10;
    const Estimate left = landscape_rise(landscape, middle - step, middle),
                   right = landscape_rise(landscape, middle + step, middle);
    return (Estimate){(left.value + right.value) / 2, (left.error + right.error) / 2};
}

Barrier barrier_of_basin(const Landscape *landscape, const Basins *basins, int index)
{
    const Basin *const basin = &basins->basin[index];
    Barrier barrier = barrier_unknown();
    barrier.height = landscape_rise(landscape, basin->bottom, basin->way_out);
    const int other = basin->way_out < basin->bottom ? index - 1 : index + 1;
    if (basin->way_out != NO_RIDGE && other < basins->count)
        barrier.top_drop = top_drop(landscape, basin->bottom, basins->basin[other].bottom);
    return barrier;
}

Barrier barrier_of_fit(const Problem *problem, const Fit *fit)
{
    if (problem->is_legendre)
        return barrier_unknown();
    CLEANUP(landscape_free) Landscape radial = fit_landscape(problem, fit);
    const int lowest = landscape_lowest(&radial);
    if (lowest == radial.count - 1)
        return barrier_unknown();
    CLEANUP(landscape_free) Landscape both = landscape_tilted(&radial, 0);
    const Basins basins = landscape_basins(&both);
    int deepest = 0;
    for (int i = 0; i < basins.count; i++)
        if (both.action[basins.basin[i].bottom] < both.action[basins.basin[deepest].bottom])
            deepest = i;
    Barrier barrier = barrier_of_basin(&both, &basins, deepest);
    barrier.centre = landscape_rise(&radial, lowest, 0);
    if (basins.count <= 2)
        barrier.height = barrier.centre;
    return barrier;
}
