/* The length of the box, which a folder keeps beside the runs. A later call that chose another
 * would have other lattices, and no use for those runs. */
#pragma once

#include "drive/continuum/ladder.h"

/* That of an earlier call with the same theory, aim and seed; or 0. */
double kept_box_length(const Ladder *ladder);

/* Does nothing without a folder. */
bool kept_box_store(const Ladder *ladder);
