/* The user's own columns in a table of theories, which go with each theory to its results.
 * Between stages they travel in a comment, since no stage should average them or group by them. */
#pragma once

#include "io/tables/table_row.h"
#include "lattice/ensemble.h"

/* The first word of that comment, and its key in a stream's header. */
#define CARRIED_KEY "carried"

#define GIVEN_PREFIX "given_"

/* Appends it as a line, such as "carried 16x16 m2=1 lambda=6; source=0; spacing=0.25 tag=a%20b". */
void carried_write_note(const Ensemble *ensemble, const TableRow *columns, Text *line);

/* The columns that some lines of comments give an ensemble: those on which its runs agree. */
TableRow carried_find(const char *comments, const Ensemble *ensemble);

/* Adds them to a row. One whose name is taken there is called given_NAME. One that merely has a
 * name of ours keeps it, and is noted in `as_given`. */
void carried_append(TableRow *row, const TableRow *columns, Text *as_given);

/* Adds a name to the cell of as_given, if a reader would otherwise take it for ours. */
void carried_note_name(const TableRow *row, Text *as_given, const char *name);

/* Whether a comment should join those that are passed on: it must be new, and beyond a limit on
 * their length only carried columns do. */
bool comment_is_worth_keeping(const Text *comments, const char *line);
