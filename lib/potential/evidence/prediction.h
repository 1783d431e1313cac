/* What a model expects of a profile, and how far off that is. */
#pragma once

#include "potential/evidence/profile.h"

/* The model at one node. A bin has only U and 1/g_min, averaged with the ensemble's own weight. */
typedef struct {
    Local model;
    double log_probability;
} Prediction;

/* One for each node, to be freed. */
Prediction *predict(const Profile *profile, const Model *model);

/* A signal's sum over a cell, less what the model gives. */
double signal_residual(const Profile *profile, const Cell *cell, const Prediction *at, int signal);

/* Adds the squared pulls of the counts and of the forces, node by node; at a constraint, of all. */
void prediction_add_chi2(const Profile *profile, const Prediction *at, Equations *equations);

/* The largest pull of the whole ensemble's mean φ̄, Ũ′ and Ũ″. */
double prediction_worst_pull(const Profile *profile, const Prediction *at);
