/* A table's rows, sorted into sequences: the rows of one theory and one kind, along an abscissa. */
#pragma once

#include "base/estimate.h"
#include "io/tables/row_labels.h"
#include "io/tables/table_reader.h"
#include "lattice/label.h"

typedef struct {
    const char *name;  /* or a formula, if that is allowed */
    const char *error; /* the column with its errors; NULL for NAME_err */
    bool may_be_formula;
    bool is_optional; /* it is nan where the table lacks it */
} SequenceColumn;

typedef struct {
    const SequenceColumn *columns;
    int column_count;
    const char *against;       /* a formula, or NULL for the longest extent of `size` */
    const char *against_error; /* the column with its errors; NULL for those of its own columns */
    /* In a scan the size is a label, and the abscissa may have any sign. It may also be `kappa` for
     * rows in the standard convention, whose labels are then converted. */
    bool is_scan;
} SequenceOptions;

typedef struct {
    RowLabels labels;
    Lattice lattice; /* with no dimensions if the row has no size */
    Estimate abscissa;
    Estimate *values; /* of each column; nan where the row has none */
    bool has_bound;   /* its m_pole is only an upper bound */
    bool is_broken;   /* by its column `phase` */
} SequenceRow;

typedef struct {
    SequenceRow **rows; /* by rising abscissa */
    size_t count;
    RowLabels labels; /* of all its rows, merged */
} Sequence;

typedef struct {
    SequenceRow *rows;
    Sequence *items; /* in an order that does not depend on that of the rows */
    size_t row_count, count;
    bool *is_given; /* whether each column, and last the abscissa, is the user's own */
} Sequences;

bool sequences_read(TableReader *table, const SequenceOptions *options, Sequences *sequences);
void sequences_free(Sequences *sequences);

/* Fills in the items from the rows. */
void sequences_form(Sequences *sequences, const SequenceOptions *options, Notes *notes);

/* Replaces the rows that share an abscissa by their weighted mean. Fails if they are not
 * independent measurements of one thing. */
bool sequence_pool(Sequence *sequence, const SequenceOptions *options, Notes *notes);

/* For messages: "m2=1 potential=legendre", or "all rows". */
Label sequence_label(const Sequence *sequence);
