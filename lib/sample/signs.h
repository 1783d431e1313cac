/* Two updates of the signs at fixed φ̄, for couplings at which HMC cannot turn a site over. */
#pragma once

#include "sample/block.h"

/* Moves the signs: the geometric clusters of Heringa and Blöte, Phys. Rev. E 57, 4976. */
void signs_exchange(Block *block);

/* Changes their count: each site in turn may turn over, while all others shift to keep φ̄. */
void signs_turn(Block *block);
