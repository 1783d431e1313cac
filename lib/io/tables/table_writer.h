/* Writes a table a cell at a time. The header is written whenever the names change. */
#pragma once

#include "base/notes.h"
#include "io/command/options.h"
#include "io/files/output.h"
#include "io/tables/table_row.h"
#include "lattice/ensemble.h"

typedef struct {
    Output output;
    const Command *command;
    TableRow row;
    size_t kept_names, kept_cells; /* what every row starts with */
    TableRow carried;              /* and ends with; see table_carry */
    bool is_told_what_to_carry;
    Text header;              /* the names of the row before */
    Text provenance, pending; /* comments so far, and those not yet written */
    Text buffer;
    Notes notes; /* about its rows; warnings become comments too */
    bool
        is_long; /* it has a row for each configuration, and so no extent and volume unless asked */
    bool holds_rows; /* until the end, to give them all the same columns */
    bool converts;   /* each row, as it is written, to this convention */
    Convention convention;
    Text strangers; /* the columns that it has left alone */
    TableRow *held;
    size_t held_count;
    bool started, bad_usage, item_failed;
    bool expects[PARAMETERS];
} TableWriter;

bool table_writer_open(TableWriter *table, const Command *command);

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

/* The user's columns for the rows from now on; may be NULL. Until this is called, the comments say
 * what each ensemble that is put carries. */
void table_carry(TableWriter *table, const TableRow *columns);

/* The cells put so far start every row, until table_forget_cells. */
void table_keep_cells(TableWriter *table);
void table_forget_cells(TableWriter *table);

bool table_end_row(TableWriter *table);

/* Tells of a theory that is to come. If it has an optional coupling, all rows get that column. */
void table_expect(TableWriter *table, const Theory *theory);
