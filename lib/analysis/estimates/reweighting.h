/* Averages at other couplings, by weighting each row with exp(−ΔS). */
#pragma once

#include "analysis/rows/samples.h"
#include "io/tables/table_writer.h"

typedef struct {
    Ensemble ensemble;
    const TableRow *carried; /* by its row of --theories, or NULL */
    bool as_rows;
} ReweightingTarget;

/* Writes one row of averages, or the weighted rows themselves. Fails if the samples overlap the
 * target too little. */
bool reweighting_write(TableWriter *table, Samples *samples, const ReweightingTarget *wanted);
