/* The crossings in a table of scans. */
#pragma once

#include "io/tables/table_reader.h"
#include "limits/finite_size.h"

typedef struct {
    Crossing *items; /* in the order of the table; to be freed */
    size_t count;
} Crossings;

/* Each run of rows with one size is a scan in the column `mass`, and must cross exactly once. */
bool crossings_read(TableReader *table, const char *mass, double ratio, Crossings *crossings);
