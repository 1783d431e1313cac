/* One row of a table that is being written, and choosing among its cells. */
#pragma once

#include "base/text.h"
#include "lattice/columns.h"

/* The column that lists those whose names are ours, but which no tool is to interpret. */
#define AS_GIVEN "as_given"
#define AS_GIVEN_SEPARATOR "+"

typedef struct {
    Text names, cells; /* each entry ends in a tab */
} TableRow;

void row_free(TableRow *row);
void row_put(TableRow *row, const char *name, const char *cell);

/* Adds the cells of another row, but for those whose names it has. */
void row_append(TableRow *row, const TableRow *more);

typedef struct {
    const char *text; /* not terminated; NULL if there is none */
    size_t length;
} RowEntry;

typedef struct {
    RowEntry name, value;
} RowCell;

/* Moves to the next cell, or from a zeroed one to the first. False after the last. */
bool row_next(const TableRow *row, RowCell *cell);

/* A place between two cells. */
typedef struct {
    size_t names, cells;
} RowPlace;

RowPlace row_end(const TableRow *row);

/* Moves the cells from this place on into a row of their own. */
TableRow row_split(TableRow *row, RowPlace place);

bool row_has(const TableRow *row, const char *name);

/* Whether the row has this name, or will once the writer has added its own columns. */
bool row_reserves(const TableRow *row, const char *name);

bool row_lists_as_given(const TableRow *row, const char *name);

/* A copy of a cell, to be freed, or NULL. */
char *row_cell(const TableRow *row, const char *name);

/* Adds `extent` and `volume`, if there is a size, and they are not taken. */
void row_put_extent(TableRow *row);

/* Copies the cells of these names, between commas. `with_errors` adds X_err to each X, and
 * `with_labels` first puts those that tell rows apart. Fails if one is missing. */
bool row_choose(const TableRow *row, const char *names, bool with_errors, bool with_labels,
                TableRow *chosen);

/* Gives all the rows the same names, with nan where one had no cell. */
void rows_make_uniform(TableRow *rows, size_t count);

/* Whether `chosen` has a user's column with one of our names, without the column that says so. */
bool row_loses_given_mark(const TableRow *row, const TableRow *chosen);

/* Whether a reader would take this column for ours in such a row. */
bool row_can_have(const TableRow *row, const ColumnInfo *info);
