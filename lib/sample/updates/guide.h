/* Local moves know nothing of φ̄, so they cannot feel a bias or keep a constraint. A guide lets a
 * reversible one run with the source that best mimics those, and corrects the rest by a Metropolis
 * test. */
#pragma once

#include "sample/kernel/block.h"

/* The move is to take its sources and its field from `move`. */
typedef void GuidedMove(Block *block, LocalMove *move, const void *context);

typedef struct {
    double width;  /* of the auxiliary Gaussian, in φ̄ */
    double source; /* under a constraint: the mean force */
} Guide;

/* The move is of one component, and a bias needs a field that has no other. Without a bias or a
 * constraint it only runs the move. `piece` is as for block_seed_lanes. */
void guide_run(Block *block, int component, Guide guide, int piece, GuidedMove *run,
               const void *context);
