/* Brower and Tamayo's update: flips of Swendsen-Wang clusters of the signs of φ, at fixed |φ|. */
#pragma once

#include "sample/kernel/block.h"

/* Labels every cluster, and so suits any layout, and a bias. */
void cluster_update(Block *block);

/* Several times faster, where it suits: see flood.simd.c. `flip` tells apart those of one update.
 */
bool cluster_flood_suits(const Lattice *lattice, int chains);
void cluster_flood(Block *block, int seeds, int flip);

/* As many as leave about half of the sites dry, given ⟨φ²⟩ and ⟨φ̄²⟩. */
int cluster_flood_seeds(const Lattice *lattice, double phi2, double phibar2);
