/* A design is a set of ensembles and a fit. These are its commands, and the work that they take. */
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
    DESIGN_WHOLE,       /* multicanonical over the barrier too */
    DESIGN_PLAIN,       /* J = 0 alone, with the correlator */
    DESIGN_DIRECT,      /* given sources, each averaged by itself */
    DESIGN_KINDS
} DesignKind;

typedef struct {
    const Stages *stages;
    Theory theory;
    DesignKind kind;
    Phase phase;     /* PHASE_AUTO if it is left to the fit */
    double step;     /* its constraints or sources are multiples of this, */
    int first, last; /* by these and all between */
    bool is_nearly_free;
    double source; /* of a multicanonical run, and of the wells and the curve */
} Design;

/* That of a run of cluster-gen. All work is in the seconds that a usual core would take, and is
 * counted, never timed. */
double design_cluster_work(const Theory *theory, double configs);

/* Appends --chains to a generator: few, since each must be thermalised, but enough to fill a
 * vector. */
void design_print_chains(const Theory *theory, Text *command);

/* The run at J = 0 that a design is chosen by. It is a short one if `configs` is 0. */
RunOrder design_pilot(const Design *design, uint64_t configs, uint64_t seed, Pipe *pipe);

/* Whether the pilot measures the correlator, which it does where that costs little. */
bool design_pilot_has_correlator(const Lattice *lattice);

/* Whether the design has a run at J = 0 that measures Z as well as a pilot can. */
bool design_measures_z(const Design *design);

/* The work of one more configuration of every ensemble. */
double design_work_of_config(const Design *design);

/* A round of runs, all alike but for their seeds. */
typedef struct {
    int runs;
    uint64_t configs, every; /* of each ensemble */
    double work, overhead;   /* of each run: in its rows, and in thermalising */
} Plan;

/* For about this much work in rows, but no less than gives a fit. */
Plan design_plan(const Design *design, double work);

/* A round of more work than this would skip configurations that are already independent, given τ
 * at J = 0, since it must keep to the rows that one fit can hold. It is 0 if there is no limit. */
double design_longest_round(const Design *design, double tau);

/* The work of a first round, in which the fit is no longer misled by short runs. */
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

/* One that is not is given whole by its caller, and so needs no pilot. */
bool design_is_fitted(const Design *design);

bool design_is_averaged(const Design *design);
bool design_is_multicanonical(const Design *design);

const char *design_name(const Design *design);
