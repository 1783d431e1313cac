/* The frame of a tool that reads `measure`'s rows and writes a table. */
#pragma once

#include "analysis/rows/samples.h"
#include "io/tables/table_writer.h"

typedef bool StageFunction(TableWriter *table, SampleSet *ensembles, const void *options);

void option_skip(Command *command, uint64_t *skip);

/* Reads the command's files, calls `function`, and returns the exit status. */
int stage_run(const Command *command, uint64_t skip, StageFunction *function, const void *options);

/* To be called after a column's mean is put. The mean of a user's column stays the user's. */
void stage_mark_mean(TableWriter *table, const Samples *samples, int column);
