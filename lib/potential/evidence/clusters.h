/* The cluster estimators of a J = 0 ensemble as evidence: they measure ⟨φ̄²⟩, ⟨φ̄⁴⟩, ⟨φ̄⁶⟩ and
 * ⟨g_min⟩, which the Laplace transform predicts. */
#pragma once

#include "analysis/checks/identities.h"
#include "potential/evidence/profile.h"

/* Fills in a profile's `clusters`. `reach` is in rows, as for held_out_covariances. */
void clusters_sum(const Samples *samples, const Measurements *measurements, double reach,
                  Profile *profile);

/* The estimators' means in a model, and their derivatives by its parameters. */
typedef struct {
    double mean[CLUSTER_ESTIMATORS];
    Basis slope; /* a row for each estimator */
} ClusterPrediction;

/* False where the model has no transform, or the problem is that of one well. */
bool clusters_predict(const Problem *problem, const Model *model, ClusterPrediction *prediction);

/* Adds one block's equations, as weighting_add does. Returns their χ². */
double clusters_add(const ClusterSums *block, const ClusterPrediction *prediction,
                    const Model *model, double *gradient, double (*curvature)[MAX_PARAMETERS]);
