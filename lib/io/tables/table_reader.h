/* The one reader of tables; docs/reference/tables.md lists what it accepts. */
#pragma once

#include "io/tables/table.h"

/* `options` may be NULL. */
void table_reader_open(TableReader *table, FileList files, const TableOptions *options);

/* Reads a file that somebody else has opened, and will close. */
void table_reader_borrow(TableReader *table, int descriptor, const char *name);

void table_reader_close(TableReader *table);

/* Moves to the next row. False at the end, or if table_failed. Input with no row has failed. */
bool table_next(TableReader *table);

/* The same, but the next table_next stays on this row. */
bool table_peek(TableReader *table);
