/* A table's rows in another convention, for the end of a pipe. */
#pragma once

#include "io/tables/table_row.h"
#include "lattice/convention.h"

/* Rescales the cells whose scaling the table of columns knows, and adds `convention`, and `kappa`
 * or `lambda_r_prime`. Fails if the row lacks what that takes. */
bool row_convert(TableRow *row, Convention convention);
