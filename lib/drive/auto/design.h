/* Which ensembles suit a theory, and the commands that make and fit them. */
#pragma once

#include "analysis/rows/phase.h"
#include "run/orders.h"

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

/* The short run at J = 0 that a design is chosen by. */
RunOrder design_pilot(const Design *design, uint64_t seed, Pipe *pipe);

/* Completes a design that has its stages, its theory and a phase, which may be PHASE_AUTO. */
void design_choose(Design *design, const Samples *pilot, bool wants_barrier, bool wants_curve);

/* Takes in more of this range of φ̄, or of any if it is nan. False if there is nothing to add. */
bool design_widen(Design *design, Range wanted);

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

/* A run has a pipe for each of its ensembles, so that they can go side by side. `options` are added
 * to the command of our own generator. */
int design_ensembles(const Design *design);
RunOrder design_order(const Design *design, const Plan *plan, uint64_t seed, int ensemble);
void design_pipe(const Design *design, const Plan *plan, const RunOrder *order, const char *options,
                 Pipe *pipe);

/* Appends shell commands that give the same rows as those pipes. */
void design_describe_run(const Design *design, const Plan *plan, uint64_t seed, Text *commands);

/* Appends the command that fits the rows of any runs. */
void design_fit(const Design *design, Text *command);

bool design_is_averaged(const Design *design);
bool design_is_multicanonical(const Design *design);

const char *design_name(const Design *design);
