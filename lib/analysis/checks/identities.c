#include "analysis/checks/identities.h"

#include <string.h>

Measurements measurements_of(const Samples *samples)
{
    const Theory *const theory = &samples->ensemble.theory;
    Measurements measurements = {samples->ensemble, site_potential(&samples->ensemble),
                                 theory_volume(theory),
                                 .momentum_squared = lattice_min_momentum_squared(&theory->lattice),
                                 .weight = samples->weight};
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        measurements.column[observable] = samples_observable(samples, observable);
    measurements.has_spins = site_barrier(&measurements.potential, theory->lattice.dimensions) > 0;
    measurements.has_clusters = samples->ensemble.source == 0 && !samples->ensemble.constrained;
    for (ClusterEstimator estimator = 0; estimator < CLUSTER_ESTIMATORS; estimator++) {
        const int column = samples_find(samples, cluster_estimator_name(estimator));
        measurements.cluster[estimator] = column < 0 ? NULL : samples->values[column];
        measurements.has_clusters = measurements.has_clusters && column >= 0;
    }
    /* Where the signs were not free, the columns only repeat the plain values. */
    if (measurements.has_clusters && measurements.column[G_MIN] &&
        !memcmp(measurements.cluster[CLUSTER_G_MIN], measurements.column[G_MIN],
                samples->rows * sizeof(double)))
        measurements.has_clusters = false;
    return measurements;
}

bool identities_are_measured(const Samples *samples)
{
    const int degree = site_potential(&samples->ensemble).degree;
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        if (observable_is_needed(observable, degree) && !samples_have(samples, &observable, 1))
            return false;
    return true;
}

void measurements_row(const Measurements *measurements, size_t row, double x[OBSERVABLES])
{
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        x[observable] =
            measurements->column[observable] ? measurements->column[observable][row] : NAN;
}

/* The average of f V′, from those of f φ, f φ³, and so on. */
static double force_times(const SitePotential *V, const double odd_products[ODD_POWERS])
{
    Powers products;
    for (int k = 1; k <= MAX_SITE_POWER; k += 2)
        products.of_power[k] = odd_products[k / 2];
    return site_mean(V, 1, &products);
}

double identity_virial(const Measurements *measurements, const double x[OBSERVABLES])
{
    const SitePotential *const V = &measurements->potential;
    const double gradient = x[ACTION] - observed_site_action(V, x),
                 products[] = {x[PHI2], x[PHI4], x[PHI6]};
    return 2 * gradient + force_times(V, products) - x[PHIBAR] * observed_mean(V, 1, x) -
           (1 - 1 / measurements->volume);
}

double identity_g_min(const Measurements *measurements, const double x[OBSERVABLES])
{
    return measurements->momentum_squared * x[G_MIN] +
           force_times(&measurements->potential, x + G_MIN) - 1;
}

double identity_force(const Measurements *measurements, const double x[OBSERVABLES])
{
    return observed_mean(&measurements->potential, 1, x) - measurements->potential.source;
}

void identities_of_force(const Measurements *measurements, const double x[OBSERVABLES],
                         Spread spread, int count, double *identities)
{
    const double force = identity_force(measurements, x);
    const double u = (x[PHIBAR] - spread.mean) / spread.width;
    double f = 1, slope = 0;
    for (int power = 0; power < count; power++) {
        identities[power] = measurements->volume * spread.width * f * force - slope;
        slope = (power + 1) * f;
        f *= u;
    }
}
