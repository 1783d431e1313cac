/* The pipe of a run. */
#pragma once

#include "run/orders.h"
#include "run/work.h"

/* Another program for a stage, or NULL for our own. */
typedef struct {
    const char *cluster_gen, *constrain_gen, *measure, *average, *fit_ep;
} Stages;

typedef struct {
    RunKind kind;
    uint64_t rows, seed;
    /* It keeps one configuration in so many. */
    uint64_t every;
} RunPlan;

/* A multicanonical run is this many times as long as its learning. */
enum { LEARNING_SHARE = 3 };

/* Somebody else's generator for such runs, or NULL. */
const char *stages_other_generator(const Stages *stages, const RunKind *kind);

/* `options` are added to the command of our own generator. */
void stages_make_pipe(const Stages *stages, const RunPlan *plan, const char *options, Pipe *pipe);

/* Appends the other programs that such runs go through; nothing if all are ours. */
void stages_describe(const Stages *stages, const RunKind *kind, Text *text);

/* Appends our own generator for such runs. It has few chains, since each must be thermalised, but
 * enough to fill a vector. */
void stages_print_generator(const RunKind *kind, Text *command);
