/* The row that `average` and `reweight` write for an ensemble. */
#pragma once

#include "analysis/wells.h"
#include "io/table_writer.h"

typedef struct {
    bool plain;
    Phase phase;
    const double *weights; /* of the rows, or NULL; weights imply plain estimators */
} Averaging;

/* Puts the cells from `n` on, and warns of whatever makes them doubtful. */
void averages_put(TableWriter *table, Samples *samples, const Averaging *averaging);
