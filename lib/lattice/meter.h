/* Measures configurations. */
#pragma once

#include "base/simd.h"
#include "lattice/observables.h"
#include "lattice/phasor.h"

/* Sums over the sites of one component. */
typedef struct {
    double power[MAX_SITE_POWER]; /* Σ φ, Σ φ², ... */
    double gradient;              /* Σ (φ(n+μ) − φ(n))² */
    /* Σ φ, Σ φ³ and Σ φ⁵ over each slice across each axis; an axis starts every `pitch`. */
    double *slices[ODD_POWERS];
    size_t pitch;
} SiteSums;

/* The loops, compiled for each vector width. */
typedef struct {
    /* `degree` is the highest power. `square`, unless it is NULL, stands for φ² in all of them. */
    void (*sum_sites)(const Lattice *lattice, int degree, const double *field, const double *square,
                      SiteSums *sums);
    /* At each site, the sum of the components' squares; or if `direction` is given, the field along
     * it. */
    void (*contract)(size_t sites, int components, const double *field, const double *direction,
                     double *to);
    /* Σ φ², Σ φ³ and Σ square · φ². */
    void (*sum_radial)(size_t sites, const double *field, const double *square, double sums[3]);
} SiteLoops;

/* Tables and scratch space for one ensemble. */
typedef struct {
    Ensemble ensemble;
    Lattice lattice;
    SitePotential potential;
    /* The highest power that is measured: QUARTIC or MAX_SITE_POWER. The caller may raise it. */
    int degree;
    const SiteLoops *loops;
    /* Of each component, and then of the field along Φ̄. */
    SiteSums *sums;
    /* Φ² and that field at each site; NULL for one component. */
    double *square, *radial;
    /* Along the longest axis. */
    Phasor *phasors;
} Meter;

void meter_init(Meter *meter, const Ensemble *ensemble, SimdPath path);
void meter_free(Meter *meter);

/* `field` must be followed by LANES readable doubles. Sets as many values as observables_of says.
 */
void meter_measure(Meter *meter, const double *field, double values[OBSERVABLES]);

/* For the configuration last measured, along an axis or LONGEST_AXES, at 0 .. extent/2:
 * the time-slice correlator C(t) = Σ_s φ(s) φ(s+t)/V of the slices' sums, and |φ̃(k)|²/V.
 * They are of the same components as g_min; the transverse one is the mean of all but the first. */
void meter_correlator(const Meter *meter, int chosen, double *correlator);
void meter_transverse_correlator(const Meter *meter, int chosen, double *correlator);
void meter_propagator(const Meter *meter, int chosen, double *propagator);
