/* What `measure` takes from one configuration. */
#pragma once

#include "base/simd.h"
#include "lattice/action.h"
#include "lattice/phasor.h"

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
    OBSERVABLES
} Observable;

const char *observable_name(Observable observable);

/* Whether a potential of this degree calls for it. One that is not measured is nan. */
bool observable_is_needed(Observable observable, int degree);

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
#define PROPAGATOR_PREFIX "prop_"
enum { LONGEST_AXES = -1 };

typedef struct {
    char text[40];
} ColumnName;
ColumnName axis_column_name(const char *prefix, int axis, int index);
int axis_extent(const Lattice *lattice, int axis);

enum { ODD_POWERS = MAX_SITE_POWER / 2 };

/* Sums over the sites of one configuration. */
typedef struct {
    int degree;                   /* the highest power: QUARTIC or MAX_SITE_POWER */
    double power[MAX_SITE_POWER]; /* Σ φ, Σ φ², ... */
    double gradient;              /* Σ (φ(n+μ) − φ(n))² */
    /* Σ φ, Σ φ³ and Σ φ⁵ over each slice across each axis; an axis starts every `pitch`. */
    double *slices[ODD_POWERS];
    size_t pitch;
} SiteSums;

typedef void SumSites(const Lattice *lattice, const double *field, SiteSums *sums);

/* Tables and scratch space for one ensemble. */
typedef struct {
    Lattice lattice;
    SitePotential potential;
    SumSites *sum_sites;
    SiteSums sums;
    Phasor *phasors; /* along the longest axis */
} Meter;

/* It measures the powers up to `sums.degree`, which the caller may then raise. */
void meter_init(Meter *meter, const Ensemble *ensemble, SimdPath path);
void meter_free(Meter *meter);

/* `field` must be followed by LANES readable doubles. */
void meter_measure(Meter *meter, const double *field, double values[OBSERVABLES]);

/* For the configuration last measured, along an axis or LONGEST_AXES, at 0 .. extent/2:
 * the time-slice correlator C(t) = Σ_s φ(s) φ(s+t)/V of the slices' sums, and |φ̃(k)|²/V. */
void meter_correlator(const Meter *meter, int chosen, double *correlator);
void meter_propagator(const Meter *meter, int chosen, double *propagator);
