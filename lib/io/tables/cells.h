/* One line of a table as cells, and one cell as a number. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { MAX_COLUMNS = 100000 };

typedef struct {
    char **text;
    size_t *length;
    int count, capacity;
    int filled; /* the count without the empty cells at the end */
    char *rest; /* of the line, past its end unless there were too many cells */
} Cells;

/* Cuts `line` in place, and strips blanks and quotes from each cell. The separator ' ' stands for
 * any run of blanks. Stops after MAX_COLUMNS + 1 cells. */
void cells_split(Cells *cells, char *line, size_t length, char separator);
void cells_free(Cells *cells);

/* Makes one word of a value and its error: "0.41 (3)" becomes 0.41(3), and "0.41 +- 0.03", also
 * with ± or +/-, becomes 0.41+-0.03. Returns the line's new length. */
size_t cells_join_errors(char *line);

typedef enum {
    MARK_NONE,     /* the cell is not a number */
    MARK_EITHER,   /* a number with no decimal mark */
    MARK_POINT,    /* 1.5 */
    MARK_COMMA,    /* 1,5 */
    MARK_AMBIGUOUS /* 1,500: read as 1.5, though it may be 1500 */
} DecimalMark;

#define MISSING_IN_R "NA"

/* Reads any spelling of a number. *error is nan unless the cell is like 0.4052(32) or 0.41+-0.03.
 */
DecimalMark cell_number(const char *cell, double *value, double *error);

/* Whether a number is spelt with its error, which may be nan. */
bool cell_has_error(const char *cell);

/* Whether it is empty, or stands for nan. */
bool cell_is_missing(const char *cell);

/* Whether a cell is a number or a lattice size, and so no column name. */
bool cell_is_value(const char *cell);
