/* The cells of a row that say what it is about: its labels, and the user's own columns. */
#pragma once

#include "base/doubts.h"
#include "io/tables/table.h"
#include "io/tables/table_row.h"

typedef struct {
    char *name;
    /* A label's number is spelt in one way, so that equal ones compare equal. */
    char *value;
    Role role;
    const ColumnInfo *info; /* NULL unless it is one of our labels */
    bool has_error;         /* so it is a result too, as a tuned mass is */
    bool is_disputed;       /* the rows of a group differ in it */
} LabelCell;

/* Our labels come first, in the order of the table of columns. Zeroed, it is empty. */
typedef struct {
    LabelCell *cells;
    size_t count;
    Doubts doubts; /* that an earlier stage has raised */
} RowLabels;

/* Reads the current row's cells that have any of these roles. The error of a label counts as
 * ROLE_GIVEN, since it is carried along as the user's columns are. */
bool labels_read(TableReader *table, Role roles, RowLabels *labels);
void labels_free(RowLabels *labels);

/* The cell of this name, or NULL. */
LabelCell *labels_find(const RowLabels *labels, const char *name);

/* The value of one of our labels, or nan. */
double labels_number(const RowLabels *labels, const char *name);

/* Sets one of our labels, which is added if it is new. */
void labels_set(RowLabels *labels, const char *name, const char *value);

/* Removes X, X_err and X_tau. */
void labels_remove(RowLabels *labels, const char *name);

/* Removes the cells that have none of these roles. */
void labels_keep(RowLabels *labels, Role roles);

/* Adds the columns that travel in a table's comments; see carried.h. */
void labels_add_carried(RowLabels *labels, const char *comments, const Ensemble *ensemble);

/* Adds another row's cells, and marks those in which the two differ. */
void labels_merge(RowLabels *labels, const RowLabels *other);

bool labels_are_disputed(const RowLabels *labels, Role roles);

/* Appends words such as "m2=1 lambda=6". Rows are alike in these roles if their words are equal. */
void labels_describe(const RowLabels *labels, Role roles, Text *words);

/* Orders two rows by those words, as strcmp does. */
int labels_compare(const RowLabels *a, const RowLabels *b, Role roles);

/* The undisputed cells of these roles, to be freed. A user's column that --by has named counts as
 * ROLE_GIVEN here. */
TableRow labels_row(const RowLabels *labels, Role roles);
