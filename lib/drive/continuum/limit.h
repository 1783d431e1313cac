/* The study of a continuum limit, whose strata are the lattices of a ladder. */
#pragma once

#include "drive/continuum/ladder.h"

/* Builds the ladder, and measures it until its limit has the job's precision, or the engine has
 * spent `budget`. The ladder's first three members must be set. If a false vacuum decays, it fails
 * without a message. */
bool limit_pursue(Ladder *ladder, double budget);
