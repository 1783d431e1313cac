/* Writes one ensemble's segment of a stream. */
#pragma once

#include "sample/runs/resume.h"

typedef struct {
    const GeneratorOptions *options;
    const char *command;
    Output *output;
    Notes *notes;
    SimdPath path;
    Pool *pool;
    int longest_extent;      /* if there are several sizes */
    const TableRow *carried; /* by this ensemble, or NULL */
    Progress progress;
} Production;

/* Continues from `saved`, if that is not NULL. After a stop the stream is valid, though the
 * result is false. */
bool produce(const Production *run, const Ensemble *ensemble, const Checkpoint *saved);
