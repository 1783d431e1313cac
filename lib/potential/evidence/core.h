/* A spline through the whole potential gives rough derivatives, and no Z. So each well gets a
 * polynomial of its own, from the nodes at its bottom. */
#pragma once

#include "potential/evidence/profile.h"

/* `core` is a range of |φ̄|. `kept` gets the nodes within it, and must outlive the problem. False if
 * it holds too few rows. */
bool core_problem(const Profiles *all, Range core, Profiles *kept, Problem *problem);
