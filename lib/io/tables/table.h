/* A table that is being read: its header, and the cells of its current row. */
#pragma once

#include "base/estimate.h"
#include "base/notes.h"
#include "io/tables/preamble.h"
#include "io/tables/table_header.h"
#include "lattice/ensemble.h"

/* A tool that fails after writing rows ends them with this, so that no reader trusts them. */
#define TABLE_INCOMPLETE "# incomplete: the tool that wrote this table failed"

/* The columns that say which ensemble a row belongs to, where in it the row is, and its weight. */
typedef enum {
    KEY_SIZE,
    KEY_PARAMETER, /* the first of them */
    KEY_SEED = KEY_PARAMETER + PARAMETERS,
    KEY_CHAIN,
    KEY_TRAJ,
    KEY_LOG_WEIGHT,
    KEYS
} Key;

typedef struct {
    Text text;
    long number;
} NumberedLine;

typedef struct {
    Lines lines;
    TableOptions options;
    TableHeader header;
    bool new_header;  /* this row is the first under its header */
    int key[KEYS];    /* column indices, or -1 */
    int given_column; /* the index of as_given, or -1 */
    Text last_given;  /* and its cell */
    Cells row;
    Text size;       /* of this row, if --sizes makes it from other cells */
    Text provenance; /* each distinct comment so far, a line each */

    Notes notes; /* the guesses made */
    Preamble preamble;
    NumberedLine upper, names; /* since the last row: the last two lines of words */
    Text comments;             /* and the comments */
    bool has_names;            /* the header is not value1, value2, ... */
    DecimalMark mark;
    long ambiguous_line;
    bool peeked;
    Text last_cell[KEY_SEED], last_chosen; /* see table_ensemble_changes */
} TableReader;

bool table_failed(const TableReader *table);

#define table_fail(table, ...) lines_fail(&(table)->lines, __VA_ARGS__)

/* Whether --data names this column. */
bool table_is_data(const TableReader *table, const char *name);

/* Where a header has a key, or -1; also if --data names it. */
int table_key_column(const TableReader *table, const TableHeader *header, Key key);

const char *table_key_name(Key key);

/* The index of one of our columns, or -1. A user's column of that name is not found. */
int table_find(const TableReader *table, const char *name);
int table_find_suffixed(const TableReader *table, const char *name, const char *suffix);

/* Fails with `advice` if the column is missing; or without any, with the nearest name. */
bool table_require(TableReader *table, const char *name, const char *advice);

/* The index of a column that the user has named, whoever owns it. Fails, with -1, if it is missing.
 */
int table_find_named(TableReader *table, const char *name);

/* The index of the column that has the errors of another, or -1. */
int table_find_error(const TableReader *table, int column);

/* Whether the row is in physical units; and its convention. */
bool table_is_physical(const TableReader *table);
Convention table_convention(const TableReader *table);

/* A cell that is to be passed on, to be freed; NULL on failure. A number in another's style, such
 * as 1,5 or 0.41(3), is put into ours, and text stays as it is. */
char *table_copy_cell(TableReader *table, int column);

const char *table_cell(const TableReader *table, int column);

/* A missing column (-1) leaves *value alone. table_number accepts nan and inf. */
bool table_number(TableReader *table, int column, double *value);
bool table_finite(TableReader *table, int column, double *value);

/* The columns X and X_err; a missing one leaves its part alone. */
bool table_estimate(TableReader *table, const char *name, Estimate *estimate);

/* The column `size`, which must be there. */
bool table_lattice(TableReader *table, Lattice *lattice);

/* A row's log_weight, which is -inf for a row of no weight. */
bool table_log_weight(TableReader *table, double *log_weight);

/* The keys whose cells differ from those at the last call, a bit for each; bit KEYS is set under a
 * new header, or if a column of --by differs. Where it is 0 the ensemble is as before, and needs no
 * parsing. */
unsigned table_ensemble_changes(TableReader *table);

/* What is missing is unknown, but that a table with a size and no source has J = 0. */
bool table_ensemble(TableReader *table, Ensemble *ensemble);
