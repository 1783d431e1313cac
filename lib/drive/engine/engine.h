/* The one way in which a driver reaches a precision. A study has strata of runs, each with a cost
 * and a share in the variance of its result. The engine makes runs in rounds, and between them the
 * study assesses its result and says where further work would do most. The budget, the forecast,
 * the progress, the kept rows and a request to stop are handled here. */
#pragma once

#include "base/notes.h"
#include "base/progress.h"
#include "drive/engine/journal.h"
#include "drive/engine/stopping.h"

/* A run that is yet to be made. */
typedef struct {
    Journal *journal;
    Run run;
} Order;

typedef struct {
    /* For each result. */
    double budget;
    uint64_t seed;
    /* Or NULL. */
    const char *folder;
    bool quiet, prints_pipe;
    Stages stages;
    Runner *runner;
    Progress progress;
    Notes *notes;

    /* Of the result in hand: its name, its work, and what that should come to. */
    Label label;
    double spent, foreseen;
    /* The work of the pipes that ran here, and the CPU seconds that they took. */
    double timed_work, timed_seconds;
    Order *orders;
    size_t order_count;
} Engine;

/* --budget, --seed, --keep, --pipe, --quiet, --jobs and --launcher. */
void option_engine(Command *command, Engine *engine, const char *budget_help);

/* Starts on a result, with the whole budget. */
void engine_begin(Engine *engine, Label label);

/* Opens a journal, in the folder if there is one. */
bool engine_open_journal(const Engine *engine, const char *name, Journal *journal);

typedef struct {
    RunKind kind;
    /* Updates of the generator, of which not all need be measured. */
    double updates;
    /* Their autocorrelation time, which says how many are worth measuring. */
    double tau;
    /* These runs take the place of the earlier ones of their kind. */
    bool replaces;
} Demand;

/* The work of an update of such runs, with its share of the measuring. */
double engine_work_of_update(const Engine *engine, const RunKind *kind, double tau);

/* Orders runs, which engine_make_runs then makes side by side. */
void engine_order(Engine *engine, Journal *journal, const Demand *demand);

/* A request to stop is no failure: the runs that were finished by then count. */
bool engine_make_runs(Engine *engine);

/* The work of a round, and the error and the work that it leads up to. */
typedef struct {
    double work;
    double aim, left;
} Round;

typedef struct {
    void *context;
    /* The column of the result, and what the runs are, as in "from ...". */
    const char *column;
    Text (*describe_runs)(const void *context);
    /* What messages add to the result, to state it in the user's convention. */
    double offset;
    /* What the floor of the error comes from, and what would help; or NULL if it has none. */
    const char *floor_advice;
    bool (*assess)(void *context, Assessment *assessment);
    /* The further work that an error should take. */
    double (*work_for)(const void *context, double error);
    /* These order runs: for a round, and in place of those that were too short to trust. */
    bool (*extend)(void *context, const Round *round);
    void (*settle)(void *context, double most_work);
} Study;

/* Makes the runs that have been ordered, and then more, until the study's result has the precision
 * or the work reaches `budget`. The study is left with its last assessment. If that misses the
 * precision, a warning says why. `is_resumed` says that it started from kept runs. */
bool engine_pursue(Engine *engine, const Study *study, Precision goal, double budget,
                   bool is_resumed);
