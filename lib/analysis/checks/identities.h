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
    bool has_spins;       /* each site has two wells of its own */
    bool has_clusters;    /* all of them, in an ensemble whose signs are free */
    const double *cluster[CLUSTER_ESTIMATORS];
} Measurements;

bool identities_are_measured(const Samples *samples);
Measurements measurements_of(const Samples *samples);
void measurements_row(const Measurements *measurements, size_t row, double x[OBSERVABLES]);

static inline double measurements_weight(const Measurements *measurements, size_t row)
{
    return measurements->weight ? measurements->weight[row] : 1;
}

/* ⟨Σ (φ − φ̄) ∂S/∂φ⟩ = V − 1. This one and the next hold at every φ̄ separately. */
double identity_virial(const Measurements *measurements, const double x[OBSERVABLES]);

/* ⟨φ̃(k)* ∂S/∂φ̃(k)*⟩ = 1, which for the quartic is (k̂² + m²) ⟨g_min⟩ + (λ/6) ⟨g_min_cross⟩. */
double identity_g_min(const Measurements *measurements, const double x[OBSERVABLES]);

/* ⟨A⟩ = J, without a constraint. */
double identity_force(const Measurements *measurements, const double x[OBSERVABLES]);

/* More generally ⟨f(φ̄) (A − J)⟩ = ⟨f′(φ̄)⟩/V, for f = 1, u, u², ... with
 * u = (φ̄ − spread.mean)/spread.width. */
void identities_of_force(const Measurements *measurements, const double x[OBSERVABLES],
                         Spread spread, int count, double *identities);
