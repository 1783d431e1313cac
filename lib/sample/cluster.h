/* Brower and Tamayo's update: Swendsen-Wang flips of the signs of φ, at fixed |φ|. */
#pragma once

#include "sample/block.h"

void cluster_update(Block *block);
