/* An ensemble reduced to sums at nodes in φ̄, block by block: what cep1 and joint fit.
 * The counts enter through their likelihood, and each signal as a noisy value of the model. */
#pragma once

#include "potential/model/problem.h"

/* The signal of 1/g_min is scaled by a guess at it, which is at least this much of its mean. */
#define LEAST_G_SCALE 0.2
#define LEAST_VARIANCE 1e-16 /* of a signal; some of the free field have no noise at all */

typedef struct {
    double phi;
    double half_width; /* 0 for a point, and that of a histogram's bin otherwise */
    double log_bias;   /* weighted counts have been multiplied by exp of this */
} Node;

typedef struct {
    double count;
    double sum[MAX_SIGNALS];
    double g_min; /* stands for `count` in the signal of 1/g_min, whose mean is sum/g_min */
} Cell;

typedef struct {
    double rows, sum[CLUSTER_ESTIMATORS];
    Weighting weighting;
} ClusterSums;

typedef struct {
    Ensemble ensemble;
    int nodes, blocks;
    Node *node;
    Cell *cells; /* block 0 is the whole; with no others the counts are taken as independent */
    Weighting *signals;       /* by block, with weights that are best taken from the other blocks */
    Weighting *all_signals;   /* as they were before any was left out; or NULL */
    double likelihood_weight; /* 1/2τ */
    ClusterSums *clusters;    /* by block; or NULL */
    bool is_weighted;
    double ripple_period; /* or 0 */
} Profile;

typedef struct Profiles {
    Profile *items;
    size_t count;
    KnotSpacing knots; /* for a spline through them */
} Profiles;

void profile_allocate(Profile *profile);
Cell *profile_cell(const Profile *profile, int block, int node);
Weighting *profile_copy_signals(const Profile *profile, const Weighting *signals);
Profile *profiles_add(Profiles *profiles);
void profiles_free(Profiles *profiles);

double profile_rows(const Profile *profile, int block);

/* The range of φ̄, or if `folded` of |φ̄|, that holds all but a few rows. */
Range profile_reach(const Profile *profile, bool folded);

/* Whether none is constrained or weighted. */
bool profiles_are_of_sources(const Profiles *profiles);

Problem profiles_problem(const Profiles *profiles, Phase phase, bool even);
