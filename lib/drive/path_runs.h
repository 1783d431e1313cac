/* The runs at the nodes of a path of actions. Of each, a journal keeps only the mean of S − S₀ with
 * its error, the run's τ, whether it was too short, and then a line for each warning. */
#pragma once

#include "drive/engine/engine.h"
#include "drive/free_path.h"

/* Its context is the FreePath. */
Summarise path_summarise;

/* Of the runs of one kind that count. */
typedef struct {
    Estimate mean;
    double rows, updates, work;
    /* In updates. */
    double tau;
    bool is_unsettled;
} NodeRuns;

/* The mean is nan if there are none. */
NodeRuns path_runs_of(const Journal *journal, const RunKind *kind);

/* Gives the warnings and the messages of the runs that count. */
void path_report(const Journal *journal, Notes *notes);
