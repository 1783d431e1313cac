#include "sample/chains/cluster_meter.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "sample/kernel/bonds.h"
#include "stats/autocorrelation.h"

/* A cluster's Σ φ, and then Σ φ exp(ikx) along each axis. */
static size_t sums_per_cluster(const Layout *layout)
{
    return 1 + 2 * (size_t)layout->lattice.dimensions;
}

void cluster_meter_init(ClusterMeter *clusters, const StreamHeader *header, SimdPath path)
{
    const Ensemble *const ensemble = &header->ensemble;
    clusters->layout = layout_plan(&ensemble->theory.lattice, 1);
    layout_link(&clusters->layout);
    clusters->block =
        (Block){kernel_for(path), &clusters->layout, ensemble, .key.seed = header->seed};
    clusters->ensemble_key = random_ensemble_key(ensemble);
    block_allocate(&clusters->block);
    clusters->sums = allocate(ensemble->theory.lattice.sites,
                              sums_per_cluster(&clusters->layout) * sizeof(double));
}

void cluster_meter_free(ClusterMeter *clusters)
{
    if (!clusters->sums)
        return;
    block_free(&clusters->block);
    layout_free(&clusters->layout);
    free(clusters->sums);
    clusters->sums = NULL;
}

/* Replaces each site's parent by its cluster's number, and returns how many clusters there are. */
static uint32_t number_clusters(uint32_t *parent, size_t sites)
{
    uint32_t count = 0;
    for (uint32_t site = 0; site < sites; site++) {
        const uint32_t above = parent[site];
        parent[site] = count;
        parent[site] = parent[above];
        count += above == site;
    }
    return count;
}

/* Two numbers that are added in one step. */
typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double))));

/* An axis shorter than the longest does not count, and gets phasors of 0. */
static Pair phasor_at(const Meter *meter, int axis, size_t x, int longest)
{
    return meter->lattice.extent[axis] == longest
               ? (Pair){meter->phasors[x].cosine, meter->phasors[x].sine}
               : (Pair){0, 0};
}

/* `along` is a constant at each call, which unrolls the inner loop. */
static inline __attribute__((always_inline)) void sum_rows(const ClusterMeter *clusters,
                                                           const Meter *meter, int along,
                                                           const uint32_t *cluster,
                                                           const double *phi)
{
    const Layout *const layout = &clusters->layout;
    const int longest = lattice_longest_extent(&layout->lattice), length = layout->length;
    const double counts = length == longest;
    const Phasor *const phasors = meter->phasors;
    double *const all = clusters->sums;
    for (size_t row = 0; row < layout->rows; row++) {
        Pair phasor[MAX_DIMENSIONS];
        size_t rest = row;
        for (int axis = along - 1; axis >= 0; rest /= (size_t)layout->lattice.extent[axis--])
            phasor[axis] =
                phasor_at(meter, axis, rest % (size_t)layout->lattice.extent[axis], longest);
        for (int x = 0; x < length; x++) {
            double *const sums = all + *cluster++ * (3 + 2 * (size_t)along);
            const double value = *phi++;
            phasor[along] = counts * (Pair){phasors[x].cosine, phasors[x].sine};
            sums[0] += value;
#pragma GCC unroll 4
            for (int axis = 0; axis <= along; axis++)
                ((Pair *)(sums + 1))[axis] += value * phasor[axis];
        }
    }
}

static void sum_clusters(const ClusterMeter *clusters, const Meter *meter, const uint32_t *cluster,
                         const double *phi)
{
    const int along = meter->lattice.dimensions - 1;
    if (along == 1)
        sum_rows(clusters, meter, 1, cluster, phi);
    else if (along == 2)
        sum_rows(clusters, meter, 2, cluster, phi);
    else
        sum_rows(clusters, meter, along, cluster, phi);
}

/* Q_n sums the n-th powers of the clusters' shares of φ̄. */
static void put_moments(double Q2, double Q4, double Q6, double values[CLUSTER_ESTIMATORS])
{
    values[CLUSTER_PHIBAR2] = Q2;
    values[CLUSTER_PHIBAR4] = 3 * Q2 * Q2 - 2 * Q4;
    values[CLUSTER_PHIBAR6] = 15 * Q2 * Q2 * Q2 - 30 * Q2 * Q4 + 16 * Q6;
}

static void average_over_signs(const ClusterMeter *clusters, uint32_t count,
                               double values[CLUSTER_ESTIMATORS])
{
    const Lattice *const lattice = &clusters->layout.lattice;
    const size_t pitch = sums_per_cluster(&clusters->layout);
    const double per_site = 1 / (double)lattice->sites;
    double Q2 = 0, Q4 = 0, Q6 = 0, axes = 0;
    for (double *sums = clusters->sums; sums < clusters->sums + count * pitch; sums += pitch) {
        const double square = (*sums * per_site) * (*sums * per_site);
        Q2 += square;
        Q4 += square * square;
        Q6 += square * square * square;
        *sums = 0;
    }
    for (int axis = 0; axis < lattice->dimensions; axis++)
        axes += lattice->extent[axis] == lattice_longest_extent(lattice);
    put_moments(Q2, Q4, Q6, values);
    values[CLUSTER_G_MIN] =
        dot_product(clusters->sums, clusters->sums, count * pitch) * per_site / axes;
}

/* The block holds one component at a time. */
static void measure_component(ClusterMeter *clusters, const Meter *meter, const double *field,
                              int component, double values[CLUSTER_ESTIMATORS])
{
    Block *const block = &clusters->block;
    field += (size_t)component * meter->lattice.sites;
    block->key.ensemble = clusters->ensemble_key + (uint64_t)component;
    block_load(block, 0, field);
    bonds_draw(block, 0);
    uint32_t *const cluster = bonds_label(block, 0);
    const uint32_t count = number_clusters(cluster, meter->lattice.sites);
    memset(clusters->sums, 0, count * sums_per_cluster(&clusters->layout) * sizeof(double));
    sum_clusters(clusters, meter, cluster, field);
    average_over_signs(clusters, count, values);
}

void cluster_meter_measure(ClusterMeter *clusters, const Meter *meter, const Frame *frame,
                           const double observables[OBSERVABLES], double values[CLUSTER_ESTIMATORS])
{
    Block *const block = &clusters->block;
    if (block->ensemble->source != 0 || block->ensemble->constrained) {
        const double square = observables[PHIBAR] * observables[PHIBAR];
        put_moments(square, square * square, square * square * square, values);
        values[CLUSTER_G_MIN] = observables[G_MIN];
        return;
    }
    block->first_chain = (int)frame->chain;
    block->key.traj = MEASURING | frame->traj;
    const int components = meter->potential.components;
    memset(values, 0, CLUSTER_ESTIMATORS * sizeof *values);
    for (int component = 0; component < components; component++) {
        double own[CLUSTER_ESTIMATORS];
        measure_component(clusters, meter, frame->field, component, own);
        for (ClusterEstimator estimator = 0; estimator < CLUSTER_ESTIMATORS; estimator++)
            values[estimator] += own[estimator] / components;
    }
}
