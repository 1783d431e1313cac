/* Brower and Tamayo's update: flips of Swendsen-Wang clusters of the signs of φ, at fixed |φ|. */
#pragma once

#include "sample/block.h"

void cluster_update(Block *block);
