/* The continuum's results at a minimum of the potential. */
#pragma once

#include "drive/continuum/ladder.h"

typedef struct {
    Continuum theory;
    Phase phase;
    /* Of the centred theory. */
    Quantities limits;
    bool pole_is_bound;
    /* Of the job's aim. */
    Approach approach;
    double length;
} AtMinimum;

/* Takes the limit for the scales that pilots have found. If a false vacuum decays, this fails
 * without a message, and sets that in the scales. */
bool minimum_measure(const ContinuumJob *job, Scales *scales, double budget, AtMinimum *minimum);

/* Fails, with the reason, if the theory cannot have the job's aim. */
bool minimum_check_aim(const ContinuumJob *job, const Scales *scales);

/* All of it, from the pilots on. */
bool minimum_find(const ContinuumJob *job, const Continuum *theory, double budget,
                  AtMinimum *minimum);

/* Adds U4, the pole mass and f where it lacks them, from shorter runs of their own, each within
 * this budget. One that cannot be had stays nan, with a warning. */
void minimum_complete(const ContinuumJob *job, double budget, AtMinimum *minimum);
