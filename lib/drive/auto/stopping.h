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
    double precision, budget;
    int rounds;
    double work;      /* of the rounds that are fitted */
    bool was_planned; /* the last round was meant to reach the precision */
    Estimate result;
    double cut_share;     /* of the error, which no run shrinks */
    double longest_round; /* in work, beyond which a round would gain nothing; or 0 */
} Standing;

typedef enum { GOING_ON, REACHED, UNDEFINED, ZERO, CUT, FULL, OUT_OF_BUDGET, INTERRUPTED } Verdict;

Verdict stopping_verdict(const Standing *standing);

/* The verdict where there can be no further round. */
Verdict stopping_last_verdict(const Standing *standing, bool is_interrupted);

/* All the work that the precision should take. Where the cut is in the way, that which hides the
 * noise. */
double stopping_work_needed(const Standing *standing);

/* Returns the next round's work, and sets `was_planned` for it. */
double stopping_plan_round(Standing *standing, bool has_new_design);

/* Cuts a round's work to the longest. A round that was cut is not the planned last one. */
double stopping_limit_round(Standing *standing, double work);

bool stopping_is_about_zero(const Standing *standing);
