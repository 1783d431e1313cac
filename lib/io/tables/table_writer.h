/* Writes a table a cell at a time. The header is written whenever the names change. */
#pragma once

#include "base/notes.h"
#include "io/command/options.h"
#include "io/files/output.h"
#include "io/tables/row_labels.h"
#include "lattice/ensemble.h"

typedef struct {
    Output output;
    const Command *command;
    TableRow row;
    RowPlace kept;            /* the end of the cells that every row starts with */
    TableRow passed, carried; /* the labels and the user's columns that every row ends with */
    Text as_given;            /* of this row */
    Text header;              /* the names of the row before */
    Text provenance, pending; /* comments so far, and those not yet written */
    Text buffer;
    Notes notes; /* about its rows; warnings become comments too */
    /* It has a row for each configuration, and so no extent and volume unless they are asked for.
     */
    bool is_long;
    bool lists_doubts; /* each row ends with those of its item so far */
    bool holds_rows;   /* until the end, to give them all the same columns */
    bool converts;     /* each row, as it is written, to this convention */
    Convention convention;
    TableRow *held;
    size_t held_count;
    bool started, bad_usage, item_failed;
    bool expects[PARAMETERS];
} TableWriter;

bool table_writer_open(TableWriter *table, const Command *command);

/* For a tool that works long before its first row. It exits if --show or --columns names a column
 * that is neither ours nor among the user's, which may be NULL. */
void table_check_wanted(const Command *command, const TableRow *carried);

/* Returns the tool's exit status. */
int table_writer_close(TableWriter *table, bool complete);

/* Takes the outcome of one item of a list, and says whether to go on to the next. An item that
 * failed is left out of the table, and shows in the exit status. */
bool table_goes_on(TableWriter *table, bool item_succeeded);

/* Lines, each ending in a newline, that say how the input was made. Repeats are dropped. */
void table_add_provenance(TableWriter *table, const char *lines);

void table_put_text(TableWriter *table, const char *name, const char *text);
void table_put_count(TableWriter *table, const char *name, uint64_t count);
void table_put_number(TableWriter *table, const char *name, double value);

/* Printed so that it reads back equal. */
void table_put_parameter(TableWriter *table, const char *name, double value);

/* The column named name + suffix, to the 6 digits that an error or a time deserves. */
void table_put_rough(TableWriter *table, const char *name, const char *suffix, double value);

/* Columns X and X_err. */
void table_put_estimate(TableWriter *table, const char *name, double value, double error);

/* These leave out what is unknown. */
void table_put_theory(TableWriter *table, const Theory *theory);
void table_put_ensemble(TableWriter *table, const Ensemble *ensemble);

/* Those of a group's labels that have these roles. */
void table_put_labels(TableWriter *table, const RowLabels *labels, Role roles);

/* The rows from now on end with these columns of the user's; may be NULL. */
void table_carry(TableWriter *table, const TableRow *columns);

/* They end with a group's columns of the user's, and with those of its labels of these roles that
 * they lack. */
void table_pass_on(TableWriter *table, const RowLabels *labels, Role roles);

/* Says that a column of this row is not to be read by its name. */
void table_mark_as_given(TableWriter *table, const char *name);

/* The cells put so far start every row, until table_forget_cells. */
void table_keep_cells(TableWriter *table);
void table_forget_cells(TableWriter *table);

bool table_end_row(TableWriter *table);

/* Tells of a theory that is to come. If it has an optional coupling, all rows get that column. */
void table_expect(TableWriter *table, const Theory *theory);
