/* An update: one step of a Markov chain, and all that the sampler and its tuner need to know of it.
 */
#pragma once

#include "sample/updates/hmc.h"

/* What an update works with, beside its block. */
typedef struct {
    Tuning tuning;
    double allowed_rise;  /* see hmc_update; 0 but at the very start of thermalisation */
    FreeField free_field; /* in use if it has waves */
} Dynamics;

typedef struct {
    const char *name;
    void (*run)(Block *block, const Dynamics *dynamics);
    /* How much of it runs on the vector kernel, whose passes threads can share. */
    enum { KERNEL_UNUSED, KERNEL_IN_PART, KERNEL_THROUGHOUT } kernel;
    /* The most forces in a tuned trajectory; NULL if it has a step and no trajectory. */
    double (*most_forces)(const Lattice *lattice);
    double acceptance; /* to tune to; 0 for that of the integrator */
    bool may_use_fourier, may_flood;
    const char *faster_tool; /* to suggest where unconstrained chains are slow, or NULL */
} Update;

extern const Update update_hmc, update_pair, update_cluster, update_geometric;

/* HMC, or at fixed φ̄ the geometric update where that pays. */
const Update *update_suited_to(const Ensemble *ensemble);

/* The time for one configuration of update_cluster with a flood, in passes of HMC's force. It is a
 * model, since no choice may depend on a clock. */
double update_flooding_cost(const Ensemble *ensemble, const Tuning *tuning);
