/* Where a column has a given value in each scan, as find-crossing writes it. */
#pragma once

#include "io/tables/table_writer.h"
#include "limits/sequences.h"

typedef struct {
    SequenceColumn column;
    const char *against;
    double target;
    int predicted_extent; /* or 0 to write the crossings themselves */
    double nu;
} CrossingJob;

bool crossings_write(TableReader *input, const CrossingJob *job, TableWriter *output);
