/* A table laid out for a person at a terminal. */
#pragma once

#include "base/text.h"

/* `lines` is a header and its rows, tab-separated, and is overwritten. Columns are aligned, X and
 * X_err become 0.0908(2), correlations are left out, and wide rows are turned on their side. */
void table_view(char *lines, Text *view);
