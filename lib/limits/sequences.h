/* A table's rows, sorted into the sequences that each have a limit of their own. */
#pragma once

#include "base/estimate.h"
#include "io/tables/table_reader.h"
#include "io/tables/table_row.h"
#include "lattice/label.h"

typedef enum { TOWARDS_AUTO = -1, TOWARDS_ZERO, TOWARDS_INFINITY } Towards;
#define TOWARDS_NAMES "zero|infinity"

typedef struct {
    char **columns; /* to extrapolate */
    int column_count;
    const char *against; /* a formula, or NULL for the longest extent of `size` */
    const char *by;      /* more columns that tell sequences apart, between commas; or NULL */
    Towards towards;
} SequenceOptions;

typedef struct {
    TableRow labels;    /* such as the potential */
    TableRow couplings; /* which tell sequences apart, unless the rows follow a line of them */
    int dimensions;     /* 0 if the row has no size */
    double abscissa;
    Estimate *values; /* of each column; nan where the row has none */
} SequenceRow;

typedef struct {
    SequenceRow *rows; /* by rising abscissa */
    size_t count;
    TableRow labels; /* all the cells that tell it from the others */
} Sequence;

typedef struct {
    SequenceRow *rows;
    Sequence *items;
    size_t row_count, count;
    Towards towards;
} Sequences;

bool sequences_read(TableReader *table, const SequenceOptions *options, Notes *notes,
                    Sequences *sequences);
void sequences_free(Sequences *sequences);

/* For messages: "m2=1 potential=legendre", or "the input". */
Label sequence_label(const Sequence *sequence);
