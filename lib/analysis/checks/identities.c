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

Reduced measurements_reduce(const Measurements *measurements, const double x[OBSERVABLES])
{
    const SitePotential *const V = &measurements->potential;
    const Powers powers = observed_powers(x);
    const double A = site_mean(V, 1, &powers), gradient = x[ACTION] - site_mean_action(V, &powers),
                 products[] = {x[PHI2], x[PHI4], x[PHI6]};
    return (Reduced){.phibar = x[PHIBAR],
                     .A = A,
                     .B = site_mean(V, 2, &powers),
                     .C = site_mean(V, 3, &powers),
                     .D = site_mean(V, 4, &powers),
                     .g_min = x[G_MIN],
                     .virial = 2 * gradient + force_times(V, products) - x[PHIBAR] * A -
                               (1 - 1 / measurements->volume),
                     .g_identity =
                         measurements->momentum_squared * x[G_MIN] + force_times(V, x + G_MIN) - 1};
}

Reduced measurements_reduced_row(const Measurements *measurements, size_t row)
{
    double x[OBSERVABLES];
    measurements_row(measurements, row, x);
    return measurements_reduce(measurements, x);
}

Reduced measurements_radial_row(const Measurements *measurements, size_t row)
{
    Reduced reduced = measurements_reduced_row(measurements, row);
    /* Under a constraint, φ̄ differs from it by rounding only, and its sign means nothing. */
    const double direction = measurements->ensemble.constrained ? 1 : copysign(1, reduced.phibar);
    reduced.phibar *= direction;
    reduced.A *= direction;
    reduced.C *= direction;
    return reduced;
}

/* A to D are linear in the columns. */
Reduced samples_mean_reduced(const Samples *samples)
{
    const Measurements measurements = measurements_of(samples);
    double means[OBSERVABLES];
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        means[observable] = samples_spread(samples, observable).mean;
    return measurements_reduce(&measurements, means);
}

double identity_force(const Measurements *measurements, const Reduced *row)
{
    return row->A - measurements->potential.source;
}

void identities_of_force(const Measurements *measurements, const Reduced *row, Spread spread,
                         int count, double *identities)
{
    const double force = identity_force(measurements, row);
    const double u = (row->phibar - spread.mean) / spread.width;
    double f = 1, slope = 0;
    for (int power = 0; power < count; power++) {
        identities[power] = measurements->volume * spread.width * f * force - slope;
        slope = (power + 1) * f;
        f *= u;
    }
}
