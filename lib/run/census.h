/* What a table holds, found without keeping its rows. */
#pragma once

#include "io/files/spool.h"
#include "lattice/ensemble.h"

typedef struct {
    Ensemble expected;    /* for the caller to set */
    bool only_theory;     /* likewise: any source and constraint are expected */
    Ensemble found;       /* the last that was not expected, or else the expected one */
    double rows, configs; /* the second sums the column n */
    bool is_weighted, is_unsettled;
} RowCensus;

/* `name` is for messages. */
bool census_take(Spool *table, const char *name, RowCensus *census);
