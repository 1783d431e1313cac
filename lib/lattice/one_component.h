/* What needs a field of one component, and why. Every tool refuses through this table. */
#pragma once

#include "lattice/ensemble.h"

typedef enum { NEEDS_ONE_WELL, NEEDS_WALLS, NEEDS_SIGNS, NEEDS_COEXISTENCE } Need;

/* Why a field of this many components cannot meet the need; NULL if it has one. */
const char *components_defect(int components, Need need);
