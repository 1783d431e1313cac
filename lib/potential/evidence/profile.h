/* An ensemble reduced to sums at nodes in r = |φ̄|, block by block: what cep1 and joint fit.
 * The counts enter through their likelihood, and each signal as a noisy value of the model. */
#pragma once

#include "potential/model/problem.h"

#define LEAST_VARIANCE 1e-16 /* of a signal; some of the free field have no noise at all */

typedef struct {
    /* A histogram's bin may lie at a negative φ̄. */
    double phi;
    /* 0 for a point, and that of the bin otherwise. */
    double half_width;
    /* A point's expected count is exp(−V Ũ) times the exponential of this. A bin's has the factors
     * of the source and the measure besides. */
    double log_factor;
} Node;

typedef struct {
    double count;
    double sum[MAX_SIGNALS];
    double g_min;    /* its sum; that of the signal of 1/g_min, over this, measures 1/g_min */
    double g_across; /* the same across the mean field */
} Cell;

/* What a signal's sum is divided by, to measure its quantity. */
static inline double cell_divisor(const Cell *cell, Quantity quantity)
{
    return quantity == AT_INVERSE_G          ? cell->g_min
           : quantity == AT_INVERSE_G_ACROSS ? cell->g_across
                                             : cell->count;
}

/* The sums of the estimators in means.h. */
typedef struct {
    double rows, sum[MAX_SIGNALS];
    Weighting weighting;
} MeanSums;

/* Whatever is by block starts with the whole. Without blocks, the counts are taken as independent.
 */
typedef struct {
    Ensemble ensemble;
    int nodes, blocks;
    Node *node;
    Cell *cells;
    /* What each signal measures, and by block their weights, which are best taken from the others.
     */
    Quantity quantity[MAX_SIGNALS];
    Weighting *signals;
    /* The share of the rows that is independent. */
    double likelihood_weight;
    /* By block; or NULL. The next two belong to the low modes among them. */
    MeanSums *means;
    double low_momentum_squared, low_bend_error;
    bool is_weighted;
} Profile;

typedef struct Profiles {
    Profile *items;
    size_t count;
} Profiles;

void profile_allocate(Profile *profile);
Cell *profile_cell(const Profile *profile, int block, int node);
Profile *profiles_add(Profiles *profiles);
void profiles_free(Profiles *profiles);

double profile_rows(const Profile *profile, int block);

/* See Problem. */
double profile_least_inverse_g(const Profile *profile);

/* Whether it has this signal, with any weight. */
bool profile_measures(const Profile *profile, Quantity quantity);
void profile_leave_out(Profile *profile, Quantity quantity);

/* The range of r that holds all but a few rows. */
Range profile_reach(const Profile *profile);

/* Whether none is constrained or weighted, and whether any is weighted. */
bool profiles_are_of_sources(const Profiles *profiles);
bool profiles_are_weighted(const Profiles *profiles);

void profiles_drop_means(Profiles *profiles);

/* A copy of the nodes within a range of r. It may have no profile at all. */
Profiles profiles_within(const Profiles *profiles, Range range);

/* The counts that another ensemble would have by the model, with the rows and the noise of `like`.
 */
void profile_imagine(const Profile *like, const Member *member, const Model *model,
                     Profile *profile);

/* The profiles must outlive it. */
Problem profiles_problem(const Profiles *profiles, Phase phase, bool even);
