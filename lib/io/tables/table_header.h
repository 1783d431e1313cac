/* Works out a table's columns and separator from its first row and the lines above it. */
#pragma once

#include "io/files/lines.h"
#include "io/tables/cells.h"
#include "lattice/columns.h"
#include "lattice/lattice.h"

typedef enum {
    COLUMN_VALUE,     /* the cell as it stands */
    COLUMN_ERROR,     /* the error in a cell like 0.4052(32) */
    COLUMN_LOGARITHM, /* the cell's logarithm, which makes log_weight of a weight */
    COLUMN_SIZE       /* a size that is put together from several cells */
} ColumnKind;

typedef struct {
    char *name; /* empty for an unnamed column, such as pandas' index */
    int cell;   /* where it is in a row */
    ColumnKind kind;
    bool has_alias;        /* it stands for the weights or the size, and so is no measurement */
    ColumnMeaning meaning; /* of its name */
    Role role;             /* ROLE_GIVEN if it is the user's, whatever its name */
} Column;

typedef struct {
    Column *columns;
    int count;
    int cells; /* in a row */
    char separator;
    bool has_joined_errors;                   /* some cell holds a value and its error */
    int size_axes, size_cell[MAX_DIMENSIONS]; /* the cells of a COLUMN_SIZE */
} TableHeader;

/* The name is name + suffix. */
void header_add_column(TableHeader *header, const char *name, const char *suffix, int cell,
                       ColumnKind kind);

/* Whether `names` has a name for each cell of `row`; if so, fills the header. A comment must fit
 * more strictly than a bare line, since most comments are prose. */
bool header_from_names(TableHeader *header, const char *names, bool commented, const char *row);

/* For a row of numbers with no names above it: "value", or "value1", "value2", ... */
bool header_from_numbers(TableHeader *header, const char *row, Lines *lines);

bool header_check(const TableHeader *header, Lines *lines);

/* The index of a column, in any letter case, or -1. */
int header_find(const TableHeader *header, const char *name);
void header_free(TableHeader *header);
