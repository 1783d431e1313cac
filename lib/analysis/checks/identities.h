/* Schwinger-Dyson identities: functions of one row whose mean is exactly zero if the ensemble
 * follows its action. Each is an integration by parts. */
#pragma once

#include "analysis/rows/samples.h"

/* measure's columns of one ensemble; a missing one reads as nan. */
typedef struct {
    Ensemble ensemble;
    SitePotential potential;
    double volume, momentum_squared;
    const double *column[OBSERVABLES];
    const double *weight; /* or NULL */
    bool has_spins;       /* each site has two wells of its own, and one component */
    bool has_clusters;    /* all of them, in an ensemble whose signs are free */
    const double *cluster[CLUSTER_ESTIMATORS];
} Measurements;

bool identities_are_measured(const Samples *samples);
Measurements measurements_of(const Samples *samples);

/* Sets as many values as observables_of says. */
void measurements_row(const Measurements *measurements, size_t row, double x[OBSERVABLES]);

static inline double measurements_weight(const Measurements *measurements, size_t row)
{
    return measurements->weight ? measurements->weight[row] : 1;
}

/* A row as the analysis sees it. Nothing after this knows how the potential depends on the field.
 */
typedef struct {
    double phibar;
    /* The lattice averages of V′ to V⁗ along φ̄. With several components `phibar` and A are along
     * the first, and the others along the mean field, which a constraint makes the same. */
    double A, B, C, D;
    double g_min;
    /* These two have a mean of 0 at every φ̄ separately. They are ⟨Σ (φ − φ̄) ∂S/∂φ⟩ = N (V − 1), and
     * ⟨φ̃(k)* ∂S/∂φ̃(k)*⟩ = 1 at the momentum of g_min. */
    double virial, g_identity;
    /* The same two as g_min and g_identity, across the mean field of several components; else 0. */
    double g_across, across_identity;
} Reduced;

Reduced measurements_reduce(const Measurements *measurements, const double x[OBSERVABLES]);
Reduced measurements_reduced_row(const Measurements *measurements, size_t row);

/* The same along the row's own direction, so that `phibar` is r = |φ̄|. */
Reduced measurements_reduce_radially(const Measurements *measurements, const double x[OBSERVABLES]);
Reduced measurements_radial_row(const Measurements *measurements, size_t row);

/* The weighted means of φ̄, A to D and g_min. */
Reduced samples_mean_reduced(const Samples *samples);

/* ⟨A⟩ = J, without a constraint. */
double identity_force(const Measurements *measurements, const Reduced *row);

/* More generally ⟨f(φ̄) (A − J)⟩ = ⟨f′(φ̄)⟩/V, for f = 1, u, u², ... with
 * u = (φ̄ − spread.mean)/spread.width. */
void identities_of_force(const Measurements *measurements, const Reduced *row, Spread spread,
                         int count, double *identities);

/* With several components and no source, ⟨r g(r) A⟩ = ⟨N g + r g′⟩/V for g = 1, u, u², ... with
 * u = (r − spread.mean)/spread.width. `radial` is a row along its own direction. */
void identities_of_radius(const Measurements *measurements, const Reduced *radial, Spread spread,
                          int count, double *identities);
