/* Cluster estimators: moments of φ̄, and g_min, averaged over the signs of Swendsen-Wang clusters.
 */
#pragma once

#include "io/streams/stream.h"
#include "lattice/meter.h"
#include "sample/clusters/decomposition.h"

typedef struct {
    Decomposition decomposition;
    Decompose *decompose;
    Ensemble ensemble;
    RandomKey key;
} ClusterMeter;

void cluster_meter_init(ClusterMeter *clusters, const StreamHeader *header, SimdPath path);
void cluster_meter_free(ClusterMeter *clusters);

/* The bonds depend only on the frame's place in its run. With a source or a constraint the signs
 * are not free, and the values are the plain ones, from `observables`. */
void cluster_meter_measure(ClusterMeter *clusters, const Frame *frame,
                           const double observables[OBSERVABLES],
                           double values[CLUSTER_ESTIMATORS]);
