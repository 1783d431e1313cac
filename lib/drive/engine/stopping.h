/* When to stop, and how long the next round should be.
 *
 * A run that stopped at the first small error would favour errors that are small by chance. So, as
 * in Stein's two-stage sampling, earlier rounds fix the length of the last, and a round that was
 * not planned to be the last must beat the goal by a wide margin. */
#pragma once

#include <stdbool.h>

#include "base/estimate.h"

#define LEAST_GROWTH 0.4    /* of the work in one round; less would hardly move the error */
#define CAUTIOUS_GROWTH 3.0 /* where the error so far is no guide */

typedef struct {
    /* It is relative to the result, unless it is absolute. */
    double precision;
    bool is_absolute;
} Precision;

/* What the runs so far have given. */
typedef struct {
    Estimate result;
    /* The part of its error that no run shrinks. */
    double floor;
    /* Of the runs that count. */
    double work;
    /* The least work that a further round can have; and the most that would gain anything, or 0. */
    double shortest_round, longest_round;
    /* Some run was too short to trust, whatever the error. */
    bool is_unsettled;
} Assessment;

typedef struct {
    Precision goal;
    double budget;
    int rounds;
    /* The last round was meant to reach the precision. */
    bool was_planned;
    Assessment now;
} Stopping;

typedef enum {
    GOING_ON,
    REACHED,
    UNDEFINED,
    ZERO,
    FLOOR,
    FULL,
    OUT_OF_BUDGET,
    INTERRUPTED
} Decision;

Decision stopping_decision(const Stopping *stopping);

/* The decision where there can be no further round. */
Decision stopping_last_decision(const Stopping *stopping, bool is_interrupted);

double stopping_allowed_error(const Stopping *stopping);

/* The error for the last round to aim at. Where the floor is in the way, that hides the noise. */
double stopping_aim(const Stopping *stopping);

/* Returns the next round's work, given the further work that the aim should take, and sets
 * `was_planned` for it. */
double stopping_plan_round(Stopping *stopping, double lacking);

bool stopping_is_about_zero(const Stopping *stopping);
