#include "sample/clusters/cluster_meter.h"

#include <string.h>

extern Decompose SIMD_VARIANTS(, decompose);

static bool signs_are_free(const Ensemble *ensemble)
{
    return ensemble->source == 0 && !ensemble->constrained;
}

void cluster_meter_init(ClusterMeter *clusters, const StreamHeader *header, SimdPath path)
{
    Decompose *const variants[SIMD_PATHS] = {SIMD_VARIANTS(, decompose)};
    const Ensemble *const ensemble = &header->ensemble;
    *clusters =
        (ClusterMeter){.decompose = variants[path],
                       .ensemble = *ensemble,
                       .key = {.seed = header->seed, .ensemble = random_ensemble_key(ensemble)}};
    if (signs_are_free(ensemble))
        clusters->decomposition = decomposition_create(&ensemble->theory.lattice);
}

void cluster_meter_free(ClusterMeter *clusters)
{
    decomposition_free(&clusters->decomposition);
}

/* Q_n sums the n-th powers of the clusters' shares of φ̄. */
static void add_moments(double Q2, double Q4, double Q6, double weight,
                        double values[CLUSTER_ESTIMATORS])
{
    values[CLUSTER_PHIBAR2] += weight * Q2;
    values[CLUSTER_PHIBAR4] += weight * (3 * Q2 * Q2 - 2 * Q4);
    values[CLUSTER_PHIBAR6] += weight * (15 * Q2 * Q2 * Q2 - 30 * Q2 * Q4 + 16 * Q6);
}

void cluster_meter_measure(ClusterMeter *clusters, const Frame *frame,
                           const double observables[OBSERVABLES], double values[CLUSTER_ESTIMATORS])
{
    memset(values, 0, CLUSTER_ESTIMATORS * sizeof *values);
    if (!signs_are_free(&clusters->ensemble)) {
        const double square = observables[PHIBAR] * observables[PHIBAR];
        add_moments(square, square * square, square * square * square, 1, values);
        values[CLUSTER_G_MIN] = observables[G_MIN];
        return;
    }
    const Theory *const theory = &clusters->ensemble.theory;
    const int components = theory_components(theory);
    const double volume = theory_volume(theory), unit = 1 / (volume * volume),
                 weight = 1.0 / components;
    clusters->key.traj = MEASURING | frame->traj;
    for (int component = 0; component < components; component++) {
        const Random random = random_at(&clusters->key, DRAW_BONDS, (int)frame->chain, component);
        const ClusterSums sums =
            clusters->decompose(&clusters->decomposition,
                                frame->field + (size_t)component * theory->lattice.sites, &random);
        add_moments(sums.second * unit, sums.fourth * unit * unit, sums.sixth * unit * unit * unit,
                    weight, values);
        values[CLUSTER_G_MIN] += weight * sums.lowest_mode / volume;
    }
}
