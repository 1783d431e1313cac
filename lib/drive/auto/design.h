/* A design is a kind of fit, and the runs that it starts from. The fit itself then says which runs
 * to add. */
#pragma once

#include "drive/auto/survey.h"
#include "drive/engine/engine.h"

typedef struct {
    const char *column;
    /* Of the whole potential. */
    bool wants_curve;
    /* The constraint row, or the Legendre row, is the only one to be written. */
    bool wants_constraint, wants_legendre;
    /* The column is then to have its precision in each of them. */
    bool wants_wells;
} Aim;

typedef enum {
    DESIGN_CONSTRAINTS, /* where the mean force is quiet, and in a well */
    DESIGN_SOURCES,     /* where it is not, and the distribution of φ̄ says more */
    DESIGN_ONE_WELL,    /* multicanonical */
    DESIGN_WHOLE,       /* multicanonical over the barrier too */
    DESIGN_PLAIN,       /* J = 0, with the correlator */
    DESIGN_DIRECT,      /* given ensembles, each averaged by itself */
    DESIGN_KINDS
} DesignKind;

enum { MOST_FIRST_RUNS = 40 };

typedef struct {
    Theory theory;
    DesignKind kind;
    /* PHASE_AUTO if it is left to the fit. */
    Phase phase;
    /* Of a multicanonical run, and of the wells and the curve. */
    double source;
    /* The run at J = 0, and whether those at other sources have the columns of its clusters too. */
    RunKind plain;
    bool sources_have_clusters;
    double tau;
    /* The runs of the first round, and the updates that each should have. */
    RunKind first[MOST_FIRST_RUNS];
    int first_count;
    double first_updates;
} Design;

/* At the sixth or the eighth derivative. */
bool aims_high(const Aim *aim);

/* The short run at J = 0 that a design is chosen by. */
Demand design_pilot(const Theory *theory);

/* The kind that should reach the aim with the least work. */
DesignKind design_choose(const Survey *survey, const Aim *aim, const Stages *stages);

/* Whether runs of this kind can give what the aim asks for at all. */
bool design_allows(const Survey *survey, const Aim *aim, DesignKind kind);

/* Completes a design that has its theory, its source and its kind. */
void design_complete(const Survey *survey, const Aim *aim, Design *design);

/* Of the runs of these ensembles, which have one theory. It needs no pilot. `start` is as in a
 * RunKind. */
Design design_direct(const Ensemble *ensembles, int count, Phase phase, double start);

/* The kind of run that a design has for an ensemble. */
RunKind design_run_at(const Design *design, const Ensemble *ensemble, bool is_weighted);

/* Whether its fit takes such runs. */
bool design_uses(const Design *design, const RunKind *kind);

/* The fewest updates from which a run of the design can be trusted. */
double design_fewest_updates(const Design *design, const RunKind *kind);

/* Appends the command that fits the rows of any runs. */
void design_print_fit(const Design *design, const Stages *stages, Text *command);

const char *design_name(DesignKind kind);
