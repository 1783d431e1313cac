/* Which ensembles suit a theory, and the commands that make and fit them. */
#pragma once

#include "analysis/phase.h"

/* Another program for a stage, or NULL for our own. */
typedef struct {
    const char *cluster_gen, *constrain_gen, *measure, *average, *fit_ep;
} Stages;

typedef enum {
    DESIGN_CONSTRAINTS, /* where the mean force is quiet */
    DESIGN_SOURCES,     /* where it is not, and the distribution of φ̄ says more */
    DESIGN_ONE_WELL,    /* multicanonical */
    DESIGN_WHOLE        /* the same, over the barrier too */
} DesignKind;

typedef struct {
    const Stages *stages;
    Theory theory;
    DesignKind kind;
    Phase phase;
    double step;     /* its constraints or sources are multiples of this, */
    int first, last; /* by these and all between */
} Design;

/* That of a run of cluster-gen. All work is in the seconds that a usual core would take, and is
 * counted, never timed. */
double design_cluster_work(const Theory *theory, double configs);

/* Few, since each must be thermalised, but enough to fill a vector. */
int design_chains(const Theory *theory);

/* Far apart, so that calls with neighbouring seeds share no run. */
uint64_t design_seed(uint64_t seed, uint64_t run);

/* The short run at J = 0 that a design is chosen by. Returns its work. */
double design_pilot(const Design *design, uint64_t seed, Text *command);

/* Completes a design that has its stages, its theory and a phase, which may be PHASE_AUTO. */
void design_choose(Design *design, const Samples *pilot, bool wants_barrier, bool wants_curve);

/* Takes in more of this range of φ̄, or of any if it is nan. False if there is nothing to add. */
bool design_widen(Design *design, Range wanted);

/* Takes up the list of an earlier run, whose command tells the step. */
void design_resume(Design *design, int first, int last, const char *command);

/* A round of runs, all alike but for their seeds. */
typedef struct {
    int runs;
    uint64_t configs, every; /* of each ensemble */
    double work, overhead;   /* of each run: in its rows, and in thermalising */
} Plan;

/* For about this much work in rows, but no less than gives a fit. */
Plan design_plan(const Design *design, double work);

/* The work of a first round. */
double design_first_work(const Design *design);

/* These append a pipe: one that makes a run's rows, and one that fits the rows of any. */
void design_run(const Design *design, const Plan *plan, uint64_t seed, Text *command);
void design_fit(const Design *design, Text *command);

const char *design_name(const Design *design);
