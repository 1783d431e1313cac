/* Columns of a table as the curves of a figure. */
#pragma once

#include "draw/figure.h"
#include "io/tables/table_reader.h"

typedef struct {
    const char *x, *y;       /* formulas; `y` and `by` may be several, with commas */
    const char *by;          /* columns whose values each get their own curve, or NULL */
    const char *logarithmic; /* "x", "y", "xy" or NULL */
    bool lines, bands;
    bool has_key; /* even for a single curve */
} Plot;

/* Adds one panel. */
bool plot_table(const Plot *plot, TableReader *table, Figure *figure);
