/* A table's rows in another convention, for the end of a pipe. */
#pragma once

#include "io/tables/table_row.h"
#include "lattice/convention.h"

/* Rescales the cells that it knows, and adds `convention`, and `kappa` or `lambda_r_prime`. The
 * names of the others are added to `strangers`, each once, between blanks. Fails if the row lacks
 * what that takes. */
bool row_convert(TableRow *row, Convention convention, Text *strangers);
