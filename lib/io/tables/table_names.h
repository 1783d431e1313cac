/* Finds a table's column names among the lines above a row. Where more than one reading is
 * possible it says which it took, and --header settles it. */
#pragma once

#include "io/tables/table.h"

#define HEADER_ADVICE "--header gives the line of names, or 0 for none"

/* Remember a line of words, or a comment, that stands above the next row. */
void names_add_line(TableReader *table, const char *line);
void names_add_comment(TableReader *table, const char *comment);

/* Fills an empty header from the lines of words, if they fit the row. */
void names_from_lines(TableReader *table, const char *row, TableHeader *header);

/* The same from the comments; those that give no names become provenance. `row` may be NULL. */
void names_from_comments(TableReader *table, const char *row, TableHeader *header);
