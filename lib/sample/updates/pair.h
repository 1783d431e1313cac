/* The paper's constrained Metropolis update: φ(i) + δ, and φ(k) − δ at any other site. */
#pragma once

#include "sample/kernel/block.h"

/* One sweep of i over a block of one chain, with δ uniform within ±step. */
void pair_update(Block *block, double step);
