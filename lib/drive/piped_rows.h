/* The rows that a pipe ending in `measure` writes. */
#pragma once

#include "analysis/samples.h"

/* Fails unless they are of one ensemble, and have all of measure's columns. */
bool piped_rows_read(const char *command, SampleSet *set);
