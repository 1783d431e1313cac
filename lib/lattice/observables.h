/* What `measure` takes from one configuration. */
#pragma once

#include "lattice/action.h"

typedef enum {
    PHIBAR,
    PHI2,
    PHI3,
    PHI4,
    PHI5,
    PHI6,         /* the powers come in order, and end here */
    ACTION,       /* S/V */
    G_MIN,        /* |φ̃(k)|²/V at the smallest momentum, averaged over the longest axes */
    G_MIN_CROSS,  /* Re[φ̃(k)* (φ³)~(k)]/V at the same momenta */
    G_MIN_CROSS5, /* the same with φ⁵ */
    SCALAR_OBSERVABLES,
    /* With several components, the odd powers above have one factor of the first, and the three of
     * g_min are of the first too, or in an isotropic ensemble the mean of all. The following are of
     * the field Φ∥ along the configuration's own mean field. */
    RADIUS = SCALAR_OBSERVABLES,
    PHI2_RADIAL, /* ⟨Φ∥²⟩ */
    PHI3_RADIAL, /* ⟨Φ² Φ∥⟩ */
    PHI4_RADIAL, /* ⟨Φ² Φ∥²⟩ */
    PHI5_RADIAL, /* ⟨Φ⁴ Φ∥⟩ */
    RADIAL_CUBE, /* ⟨Φ∥³⟩ */
    G_MIN_RADIAL,
    G_MIN_CROSS_RADIAL,
    G_MIN_CROSS5_RADIAL,
    G_MIN_TANGENTIAL, /* the mean of the directions across it */
    G_MIN_CROSS_TANGENTIAL,
    G_MIN_CROSS5_TANGENTIAL,
    OBSERVABLES
} Observable;

const char *observable_name(Observable observable);

/* How many of them a field has. */
static inline Observable observables_of(int components)
{
    return components > 1 ? OBSERVABLES : SCALAR_OBSERVABLES;
}

/* Whether a potential of this degree calls for it. One that is not measured is nan. */
bool observable_is_needed(Observable observable, int degree);

/* The one whose absolute value is r = |φ̄|. */
static inline Observable observable_of_size(int components)
{
    return components > 1 ? RADIUS : PHIBAR;
}

/* The averages of the powers of φ in a row of observables. */
static inline Powers observed_powers(const double x[OBSERVABLES])
{
    Powers powers = {{1}};
    for (int k = 1; k <= MAX_SITE_POWER; k++)
        powers.of_power[k] = PHIBAR + k - 1 < ACTION ? x[PHIBAR + k - 1] : NAN;
    return powers;
}

/* The row's average of the n-th derivative of V. */
static inline double observed_mean(const SitePotential *V, int n, const double x[OBSERVABLES])
{
    const Powers powers = observed_powers(x);
    return site_mean(V, n, &powers);
}

/* The same along the row's own mean field, if it has several components. */
double observed_radial_mean(const SitePotential *V, int n, const double x[OBSERVABLES]);

/* The average of V″ in one direction across that. */
double observed_tangential_curvature(const SitePotential *V, const double x[OBSERVABLES]);

/* The row's S/V without the gradient term. */
static inline double observed_site_action(const SitePotential *V, const double x[OBSERVABLES])
{
    const Powers powers = observed_powers(x);
    return site_mean_action(V, &powers);
}

/* Optional columns with the means of φ̄², φ̄⁴, φ̄⁶ and g_min, and at J = 0 less noise. */
typedef enum {
    CLUSTER_PHIBAR2,
    CLUSTER_PHIBAR4,
    CLUSTER_PHIBAR6,
    CLUSTER_G_MIN,
    CLUSTER_ESTIMATORS
} ClusterEstimator;
#define CLUSTER_PREFIX "cluster_"

const char *cluster_estimator_name(ClusterEstimator estimator);

/* The plain value that it stands for. */
static inline double cluster_estimator_plain(ClusterEstimator estimator, double phibar,
                                             double g_min)
{
    const double square = phibar * phibar;
    const double plain[] = {square, square * square, square * square * square, g_min};
    return plain[estimator];
}

/* More optional columns, for each distance or momentum: corr_3 along the longest axes, and
 * corr_axis1_3 along the first, which is axis 0 in the code. */
#define CORRELATOR_PREFIX "corr_"
#define TRANSVERSE_PREFIX "transverse_corr_"
#define PROPAGATOR_PREFIX "prop_"
enum { LONGEST_AXES = -1 };

typedef struct {
    char text[40];
} ColumnName;
ColumnName axis_column_name(const char *prefix, int axis, int index);
int axis_extent(const Lattice *lattice, int axis);

enum { ODD_POWERS = MAX_SITE_POWER / 2 };
