/* The rows that `histogram` writes for an ensemble. */
#pragma once

#include "analysis/rows/samples.h"
#include "io/tables/table_writer.h"

typedef struct {
    const char *column; /* NULL for phibar, or the only column there is */
    int bins, blocks;   /* blocks may be 0, to suit the autocorrelation time */
    Range range;        /* nan to take the range from the data */
} Binning;

bool histogram_write(TableWriter *table, Samples *samples, const Binning *binning);
