/* The distributions of φ̄ and of the action, and the propagator, of two sets of rows. */
#pragma once

#include "analysis/rows/samples.h"

/* To the file of this name. The rows have the columns prop_0, prop_1, ... */
bool comparison_draw(const Samples *samples, const Samples *reference, const char *path);
