/* Measures a ladder in passes, until the limit has the precision that is asked for. */
#pragma once

#include "drive/continuum/ladder.h"

/* Chooses the lattices too. If the precision is missed, a warning says why. */
bool passes_run(Ladder *ladder, double budget);
