/* How further work should be shared between the lattices of a ladder, and whether finer ones should
 * replace the coarsest. */
#pragma once

#include "drive/continuum/ladder.h"
#include "stats/allocation.h"

typedef struct {
    /* So many of the coarsest lattices are given up, and the first runs on the new ones take this
     * work. */
    int descents;
    double start;
    /* Between the lattices that are then left. */
    Allocation allocation;
} LadderPlan;

/* The plan that reaches an error with the least work. If none does with `most_work`, it is the one
 * that comes nearest. */
LadderPlan ladder_plan(const Ladder *ladder, const ContinuumLimit *limit, int most_descents,
                       double error, double most_work);
void ladder_plan_free(LadderPlan *plan);
