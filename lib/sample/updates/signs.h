/* Updates of the signs. The first two keep φ̄, and are for couplings at which HMC cannot turn a site
 * over. */
#pragma once

#include "sample/kernel/block.h"

/* Moves the signs: the geometric clusters of Heringa and Blöte, Phys. Rev. E 57, 4976. */
void signs_exchange(Block *block);

/* Changes their count: each site in turn may turn over, while all others shift to keep φ̄. */
void signs_turn(Block *block);

/* Turns each chain's whole field over, or not, which is exact only if the ensemble is even. */
void signs_mirror(Block *block);
