/* Means over a whole ensemble as evidence, since the Laplace transform predicts them. At J = 0 the
 * cluster estimators measure ⟨φ̄²⟩, ⟨φ̄⁴⟩, ⟨φ̄⁶⟩ and ⟨g_min⟩. The low modes of the correlator measure
 * the Legendre potential's U2 + k̂²/Z. */
#pragma once

#include "analysis/checks/identities.h"
#include "potential/evidence/profile.h"

enum { MEAN_OF_LOW_MODES = CLUSTER_ESTIMATORS, MEANS };

/* Fills in a profile's `means`, if the rows have any. `reach` is in rows, as for
 * held_out_covariances. The cluster estimators are of both wells, so one well does without. */
void means_sum(const Samples *samples, bool one_well, double reach, Profile *profile);

typedef struct {
    int parameters;
    double at[MEANS], gradient[MEANS][MAX_PARAMETERS];
} MeanPrediction;

/* False where the model has no transform. */
bool means_predict(const Problem *problem, const Profile *profile, const Model *model,
                   MeanPrediction *prediction);

Comparison means_compare(const MeanSums *block, const MeanPrediction *prediction);

/* Adds their χ², and the noise that the scatter between blocks cannot show. */
void means_finish(const Profile *profile, const MeanPrediction *prediction, Equations *equations);
