#include "analysis/checks/identities.h"

#include "base/memory.h"

Measurements measurements_of(const Samples *samples)
{
    const Theory *const theory = &samples->ensemble.theory;
    Measurements measurements = {samples->ensemble, theory_volume(theory),
                                 .momentum_squared = lattice_min_momentum_squared(&theory->lattice),
                                 .weight = samples->weight};
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        measurements.column[observable] = samples_observable(samples, observable);
    measurements.has_clusters = samples->ensemble.source == 0 && !samples->ensemble.constrained;
    for (ClusterEstimator estimator = 0; estimator < CLUSTER_ESTIMATORS; estimator++) {
        const int column = samples_find(samples, cluster_estimator_name(estimator));
        measurements.cluster[estimator] = column < 0 ? NULL : samples->values[column];
        measurements.has_clusters = measurements.has_clusters && column >= 0;
    }
    return measurements;
}

bool identities_are_measured(const Samples *samples)
{
    static const Observable needed[] = {PHIBAR, PHI2, PHI3, PHI4, ACTION, G_MIN, G_MIN_CROSS};
    return samples_have(samples, needed, LENGTH(needed));
}

void measurements_row(const Measurements *measurements, size_t row, double x[OBSERVABLES])
{
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        x[observable] =
            measurements->column[observable] ? measurements->column[observable][row] : NAN;
}

double identity_virial(const Measurements *measurements, const double x[OBSERVABLES])
{
    const Theory *const theory = &measurements->ensemble.theory;
    const double gradient =
        x[ACTION] - action_density(&measurements->ensemble, 0, x[PHIBAR], x[PHI2], x[PHI4]);
    return 2 * gradient + action_mean_force(theory, x[PHI2], x[PHI4]) -
           x[PHIBAR] * action_mean_force(theory, x[PHIBAR], x[PHI3]) -
           (1 - 1 / measurements->volume);
}

double identity_g_min(const Measurements *measurements, const double x[OBSERVABLES])
{
    const Theory *const theory = &measurements->ensemble.theory;
    return measurements->momentum_squared * x[G_MIN] +
           action_mean_force(theory, x[G_MIN], x[G_MIN_CROSS]) - 1;
}

double identity_force(const Measurements *measurements, const double x[OBSERVABLES])
{
    const Ensemble *const ensemble = &measurements->ensemble;
    return action_mean_force(&ensemble->theory, x[PHIBAR], x[PHI3]) - ensemble->source;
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
