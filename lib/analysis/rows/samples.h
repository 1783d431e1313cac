/* A table's rows in memory: by ensemble, then by seed and chain, in the order of traj. */
#pragma once

#include "io/tables/row_labels.h"
#include "io/tables/table_reader.h"
#include "lattice/label.h"
#include "lattice/observables.h"
#include "stats/binned.h"

/* A pull beyond this means that an exact identity fails. */
#define IDENTITY_TOLERANCE 4.5

/* What tells the chains of an ensemble apart; 0 where the table does not say. */
typedef struct {
    double file; /* from 1, for tables without traj, in which each file starts afresh */
    double seed, chain;
} ChainKey;

typedef struct {
    Ensemble ensemble;
    int columns;
    char **names;
    double **values; /* of each column */
    size_t rows;
    Chains chains;
    ChainKey *keys; /* of each chain */
    double *traj;   /* of each row, or if the table has none, its line */
    bool is_weighted;
    /* The user means the rows to lie opposite to the source. */
    bool seeks_false_vacuum;
    double *log_weight, *weight; /* of each row, or NULL; the second has a mean of 1 */
    RowLabels labels;            /* with the columns that the comments carry */
} Samples;

typedef struct {
    Samples *items;
    size_t count;
} SampleSet;

/* Reads all the input, and drops the first `skip` rows of each chain. */
bool samples_read(TableReader *table, uint64_t skip, SampleSet *set);
void sample_set_free(SampleSet *set);

/* A column's index, in any letter case, or -1. */
int samples_find(const Samples *samples, const char *name);

/* Whether two ensembles are of one theory, and alike in the columns of --by. */
bool samples_share_theory(const Samples *a, const Samples *b);

/* Whether a column is φ̄, or its length, under a constraint, which differs from row to row by
 * rounding only. */
bool samples_is_fixed(const Samples *samples, int column);

/* For messages: "seed 1 chain 3 traj 70", or "line 12". */
Label samples_row_label(const Samples *samples, size_t row);

/* One of measure's columns, or NULL. */
double *samples_observable(const Samples *samples, Observable observable);

/* The column whose absolute value is r = |φ̄|, or NULL. */
const double *samples_sizes(const Samples *samples);

static inline double samples_weight(const Samples *samples, size_t row)
{
    return samples->weight ? samples->weight[row] : 1;
}

/* Its mean and standard deviation, or nan. */
Spread samples_spread(const Samples *samples, Observable observable);

/* Whether the theory is known, and these columns are there. */
bool samples_have(const Samples *samples, const Observable *needed, int count);

/* Removes the rows whose flag is clear, and any chain that this leaves empty. */
void samples_keep(Samples *samples, const bool *keep);

/* Adds "_mean" to the columns whose X, X_err or X_tau would clash with a cell of this row, with a
 * column that the writer adds, or with one another. */
void samples_avoid_names(Samples *samples, const TableRow *row);

/* What the table of columns says of one of measure's; NULL for a column of the user's. */
const ColumnInfo *samples_column_info(const Samples *samples, int column);

/* Overwrites the cluster estimators with the plain values that they stand for, for weights that see
 * the signs of the field. One that has no plain value here becomes nan. */
void samples_make_estimators_plain(Samples *samples);

/* Every column as a feature. */
Binned samples_bin(const Samples *samples);

/* Mean and standard deviation of a value of each row, with no regard to autocorrelation. */
Spread spread_of(const Samples *samples, const double *values);
