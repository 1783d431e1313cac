/* The distributions of φ̄ and of the action, and the propagator, of two sets of rows. */
#pragma once

#include "analysis/rows/samples.h"

/* A script for gnuplot. The rows have the columns prop_0, prop_1, ... */
void comparison_script(const Samples *samples, const Samples *reference, const char *terminal,
                       Text *script);
