/* The table that --theories names. Each of its rows stands for the options that it has columns for.
 */
#pragma once

#include "io/command/options.h"
#include "io/tables/table_row.h"
#include "lattice/ensemble.h"

/* In the row's convention, so the first value may be κ. A value that it does not give is nan. */
typedef struct {
    LatticeName size; /* or empty */
    Convention convention;
    double value[PARAMETERS];
    TableRow carried; /* its other columns */
} TheoryRow;

typedef struct {
    TheoryRow *rows;
    size_t count;
    bool has_own_sizes; /* in the columns that --sizes names */
} TheoryTable;

/* `convention` is that of rows which name none. A value must be one that the command's own option
 * would take; where it has no such option, only m² may be given, and is carried. */
bool theory_table_read(const char *path, const Command *command, Convention convention,
                       TheoryTable *table);
void theory_table_free(TheoryTable *table);
