/* Settles which of a table's columns are ours, and what part each of them plays. */
#pragma once

#include "io/tables/table.h"

/* To be called on each row. It has work only under a new header, or where the column as_given
 * changes, which then counts as a new header. */
bool table_update_roles(TableReader *table);
