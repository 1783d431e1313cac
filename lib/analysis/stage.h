/* The frame of a tool that reads `measure`'s rows and writes something for each ensemble. */
#pragma once

#include "analysis/samples.h"
#include "io/table_writer.h"

typedef bool EnsembleFunction(TableWriter *table, Samples *samples, const void *options);

void option_skip(Command *command, uint64_t *skip);

/* Reads the command's files, calls `function` for each ensemble, and returns the exit status. */
int stage_run(const Command *command, uint64_t skip, EnsembleFunction *function,
              const void *options);
