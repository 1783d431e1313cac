/* Somebody's samples against a reference ensemble of the same action. */
#pragma once

#include "analysis/samples.h"
#include "io/table_writer.h"

typedef struct {
    const char *worst; /* the name of the largest difference */
    double sigmas, tolerance;
    size_t wild_rows;
    bool is_doubtful; /* the weights are too uneven for the errors to be trusted */
} Comparison;

/* Writes a row for each observable and each exact identity. */
bool comparison_write(TableWriter *table, const Samples *samples, const Samples *reference,
                      Comparison *found);
