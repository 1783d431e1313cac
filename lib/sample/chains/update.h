/* An update is one step of a Markov chain, with all that the sampler, the tuner and a stream's
 * header need to know of it. Each has a file in sample/updates, and a line in updates.h. */
#pragma once

#include "sample/kernel/block.h"
#include "sample/kernel/integrator.h"

enum { MOST_VARIANTS = 3 };
enum { MAX_STEPS = 100000, MAX_OWN_PARAMETERS = 7 };
#define MEAN_STEP 0.9 /* of the largest */

/* What thermalisation tunes and then freezes. */
typedef struct {
    Integrator integrator;
    double step;         /* the largest; each trajectory draws its own */
    double length;       /* of a trajectory, on average */
    double allowed_rise; /* of H, without a test; 0 but at the very start of thermalisation */
    double own[MAX_OWN_PARAMETERS]; /* the update's own parameters, in the order of its keys */
    void *tables;                   /* one allocation, which the update has made from them */
} Tuning;

typedef struct Update Update;
typedef struct Sampler Sampler;
typedef struct Thermalisation Thermalisation;

struct Update {
    const char *name; /* the header's `algorithm` */
    void (*run)(Block *block, const Tuning *tuning);
    /* How much of it runs on the vector kernel, whose passes threads can share. */
    enum { KERNEL_UNUSED, KERNEL_IN_PART, KERNEL_THROUGHOUT } kernel;
    /* The most forces in a tuned trajectory; NULL if it has a step and no trajectory. */
    double (*most_forces)(const Lattice *lattice);
    double acceptance;       /* to tune to; 0 for that of the integrator */
    const char *faster_tool; /* to suggest where unconstrained chains are slow, or NULL */
    const char *remark;      /* on it, in a generator's report; or NULL */
    bool hides_step;         /* the step plays no part once it is in use */

    /* The header's lines for its own parameters. One that is nan has none. */
    const char *keys[MAX_OWN_PARAMETERS];
    /* For a variant: checks the parameters, and makes the tables. A header that lacks a line gives
     * nan, so this also tells whether a stored run used the variant. */
    bool (*prepare)(Sampler *sampler);
    /* Sets the parameters after each stage of thermalisation. It returns false to give the run back
     * to the update that it is a variant of. May be NULL. */
    bool (*adapt)(Thermalisation *state);
    void (*finish)(
        Thermalisation *state); /* the same after the last stage, if there is no bias to learn */

    /* The first variant that suits the run takes this update's place: after the first stage of
     * thermalisation, or, if it has a trial, at the end. */
    const Update *variants[MOST_VARIANTS];
    bool (*suits)(const Sampler *sampler);
    bool needs_lanes; /* where it suits, the chains go into the lanes even on a large lattice */
    /* The trajectories that the trial takes, for a thermalisation of this length. */
    uint64_t (*trial_length)(uint64_t trajectories);
    /* Runs with this update up to trajectory `end`, and says whether it should stay. */
    bool (*trial)(Thermalisation *state, uint64_t end);
};
