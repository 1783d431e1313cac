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
    measurements.has_spins = theory_components(theory) == 1 &&
                             site_barrier(&measurements.potential, theory->lattice.dimensions) > 0;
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
    const SitePotential V = site_potential(&samples->ensemble);
    for (Observable observable = 0; observable < observables_of(V.components); observable++)
        if (observable_is_needed(observable, V.degree) && !samples_have(samples, &observable, 1))
            return false;
    return true;
}

void measurements_row(const Measurements *measurements, size_t row, double x[OBSERVABLES])
{
    for (Observable observable = 0; observable < observables_of(measurements->potential.components);
         observable++)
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

/* ⟨Σ (φ − φ̄) ∂S/∂φ⟩/V less its mean. `along` is φ̄ times A. */
static double virial(const Measurements *measurements, const double x[OBSERVABLES], double along)
{
    const SitePotential *const V = &measurements->potential;
    const double gradient = x[ACTION] - observed_site_action(V, x),
                 products[] = {x[PHI2], x[PHI4], x[PHI6]};
    return 2 * gradient + force_times(V, products) - along -
           V->components * (1 - 1 / measurements->volume);
}

/* `mode` has g_min and its cross terms. */
static double g_identity(const Measurements *measurements, const double mode[ODD_POWERS])
{
    return measurements->momentum_squared * mode[0] + force_times(&measurements->potential, mode) -
           1;
}

static Reduced along_mean_field(const Measurements *measurements, const double x[OBSERVABLES])
{
    const SitePotential *const V = &measurements->potential;
    const double A = observed_radial_mean(V, 1, x);
    return (Reduced){.phibar = x[RADIUS],
                     .A = A,
                     .B = observed_radial_mean(V, 2, x),
                     .C = observed_radial_mean(V, 3, x),
                     .D = observed_radial_mean(V, 4, x),
                     .g_min = x[G_MIN_RADIAL],
                     .virial = virial(measurements, x, x[RADIUS] * A),
                     .g_identity = g_identity(measurements, x + G_MIN_RADIAL),
                     .g_across = x[G_MIN_TANGENTIAL],
                     .across_identity = g_identity(measurements, x + G_MIN_TANGENTIAL)};
}

Reduced measurements_reduce(const Measurements *measurements, const double x[OBSERVABLES])
{
    const SitePotential *const V = &measurements->potential;
    const Powers powers = observed_powers(x);
    Reduced row = {0};
    if (V->components > 1) {
        row = along_mean_field(measurements, x);
        row.A = site_mean(V, 1, &powers);
        row.C = measurements->ensemble.constraint < 0 ? -row.C : row.C;
    } else {
        row.A = site_mean(V, 1, &powers);
        row.B = site_mean(V, 2, &powers);
        row.C = site_mean(V, 3, &powers);
        row.D = site_mean(V, 4, &powers);
        row.virial = virial(measurements, x, x[PHIBAR] * row.A);
    }
    row.phibar = x[PHIBAR];
    row.g_min = x[G_MIN];
    row.g_identity = g_identity(measurements, x + G_MIN);
    return row;
}

Reduced measurements_reduced_row(const Measurements *measurements, size_t row)
{
    double x[OBSERVABLES];
    measurements_row(measurements, row, x);
    return measurements_reduce(measurements, x);
}

Reduced measurements_reduce_radially(const Measurements *measurements, const double x[OBSERVABLES])
{
    if (measurements->potential.components > 1)
        return along_mean_field(measurements, x);
    Reduced reduced = measurements_reduce(measurements, x);
    /* Under a constraint, φ̄ differs from it by rounding only, and its sign means nothing. */
    const double direction = measurements->ensemble.constrained ? 1 : copysign(1, reduced.phibar);
    reduced.phibar *= direction;
    reduced.A *= direction;
    reduced.C *= direction;
    return reduced;
}

Reduced measurements_radial_row(const Measurements *measurements, size_t row)
{
    double x[OBSERVABLES];
    measurements_row(measurements, row, x);
    return measurements_reduce_radially(measurements, x);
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

void identities_of_radius(const Measurements *measurements, const Reduced *radial, Spread spread,
                          int count, double *identities)
{
    const double r = radial->phibar, u = (r - spread.mean) / spread.width,
                 excess = measurements->volume * r * radial->A - measurements->potential.components;
    double g = 1, slope = 0;
    for (int power = 0; power < count; power++) {
        identities[power] = g * excess - slope * r / spread.width;
        slope = (power + 1) * g;
        g *= u;
    }
}
