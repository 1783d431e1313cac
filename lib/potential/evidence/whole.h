/* The problem of the whole potential, from the top of the barrier to the outer wall. */
#pragma once

#include "potential/evidence/profile.h"

/* It is a spline if weighted rows fill that range, and else an even polynomial. A spline has no Z,
 * and takes from the profiles all signals but the force. */
Problem whole_problem(Profiles *profiles, Phase phase);
