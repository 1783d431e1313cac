/* A first look at a potential, from its slope at a few places, before anything is fitted. */
#pragma once

#include "potential/methods.h"

/* How many of the slopes, by rising φ ≥ 0, lie far outside the well, towards the barrier. */
size_t slopes_outside_well(const Slope *slopes, size_t count, double volume);
