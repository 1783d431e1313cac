/* The kinds of run, and the work that they take. All work is in the CPU seconds of a usual core. It
 * is counted and never timed, so that a seed gives the same runs on any machine. */
#pragma once

#include "lattice/ensemble.h"

typedef enum {
    FLATTEN_NOTHING,
    FLATTEN_ONE_WELL, /* multicanonical */
    FLATTEN_ALL       /* multicanonical over the barrier too */
} Flatten;

/* What is kept of a run. */
typedef enum {
    KEEP_ROWS,    /* of `measure` */
    KEEP_AVERAGE, /* the row of `average` */
    KEEP_SUMMARY  /* a few numbers, which the driver takes from the rows itself */
} Keep;

/* The runs of one kind form a stratum. */
typedef struct {
    Ensemble ensemble;
    Flatten flatten;
    Keep keep;
    bool has_clusters, has_correlator;
    /* If this is not 0 the chains start from it, and flip no clusters: they stay in its well. */
    double start;
} RunKind;

bool run_kinds_equal(const RunKind *a, const RunKind *b);

typedef struct {
    /* Of generating a configuration. */
    double update;
    /* Of measuring one, and of analysing its row once, which is the part `analysis`. */
    double row, analysis;
    /* Of starting and thermalising a run. */
    double run;
} Price;

Price price_of(const RunKind *kind);

/* The most rows of this kind that one program should hold. */
double most_rows_held(const RunKind *kind);

/* A shorter run could not tell its own errors. */
enum { FEWEST_ROWS_OF_RUN = 400 };
