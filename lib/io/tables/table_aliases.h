/* The columns `log_weight` and `size`, made from those that the user names in their place. */
#pragma once

#include "io/tables/table_header.h"

/* Fails if a named column is missing, or if the table has our column as well. */
bool header_add_aliases(TableHeader *header, const TableOptions *options, Lines *lines);

void header_compose_size(const TableHeader *header, const Cells *row, Text *size);
