#include "lattice/observables.h"

#include <stdio.h>

const char *observable_name(Observable observable)
{
    static const char *const names[OBSERVABLES] = {"phibar",
                                                   "phi2",
                                                   "phi3",
                                                   "phi4",
                                                   "phi5",
                                                   "phi6",
                                                   "action",
                                                   "g_min",
                                                   "g_min_cross",
                                                   "g_min_cross5",
                                                   "radius",
                                                   "phi2_radial",
                                                   "phi3_radial",
                                                   "phi4_radial",
                                                   "phi5_radial",
                                                   "radial_cube",
                                                   "g_min_radial",
                                                   "g_min_cross_radial",
                                                   "g_min_cross5_radial",
                                                   "g_min_tangential",
                                                   "g_min_cross_tangential",
                                                   "g_min_cross5_tangential"};
    return names[observable];
}

bool observable_is_needed(Observable observable, int degree)
{
    static const bool is_sextic[OBSERVABLES] = {[PHI5] = true,
                                                [PHI6] = true,
                                                [G_MIN_CROSS5] = true,
                                                [PHI4_RADIAL] = true,
                                                [PHI5_RADIAL] = true,
                                                [RADIAL_CUBE] = true,
                                                [G_MIN_CROSS5_RADIAL] = true,
                                                [G_MIN_CROSS5_TANGENTIAL] = true};
    return degree > QUARTIC || !is_sextic[observable];
}

const char *cluster_estimator_name(ClusterEstimator estimator)
{
    static const char *const names[CLUSTER_ESTIMATORS] = {
        CLUSTER_PREFIX "phibar2", CLUSTER_PREFIX "phibar4", CLUSTER_PREFIX "phibar6",
        CLUSTER_PREFIX "g_min"};
    return names[estimator];
}

ColumnName axis_column_name(const char *prefix, int axis, int index)
{
    ColumnName name;
    if (axis == LONGEST_AXES)
        snprintf(name.text, sizeof name.text, "%s%d", prefix, index);
    else
        snprintf(name.text, sizeof name.text, "%saxis%d_%d", prefix, axis + 1, index);
    return name;
}

int axis_extent(const Lattice *lattice, int axis)
{
    return axis == LONGEST_AXES ? lattice_longest_extent(lattice) : lattice->extent[axis];
}

/* V″ along a direction e, given the averages of Φ_e² and Φ² Φ_e². */
static double curvature_along(const SitePotential *V, const double x[OBSERVABLES], double second,
                              double fourth)
{
    const Powers powers = {{1, [2] = (x[PHI2] + 2 * second) / 3, [4] = (x[PHI4] + 4 * fourth) / 5}};
    return site_mean(V, 2, &powers);
}

/* Each mixture of powers becomes the plain power where Φ is Φ∥. */
double observed_radial_mean(const SitePotential *V, int n, const double x[OBSERVABLES])
{
    if (V->components == 1)
        return observed_mean(V, n, x);
    if (n == 2)
        return curvature_along(V, x, x[PHI2_RADIAL], x[PHI4_RADIAL]);
    const Powers powers = {{1, x[RADIUS], (x[PHI2] + 4 * x[PHI2_RADIAL]) / 5,
                            n == 1 ? x[PHI3_RADIAL] : (3 * x[PHI3_RADIAL] + 2 * x[RADIAL_CUBE]) / 5,
                            [5] = x[PHI5_RADIAL]}};
    return site_mean(V, n, &powers);
}

double observed_tangential_curvature(const SitePotential *V, const double x[OBSERVABLES])
{
    const double directions = V->components - 1;
    return curvature_along(V, x, (x[PHI2] - x[PHI2_RADIAL]) / directions,
                           (x[PHI4] - x[PHI4_RADIAL]) / directions);
}
