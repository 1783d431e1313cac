/* The rows of `histogram`, read back, and as evidence. */
#pragma once

#include "potential/evidence/profile.h"

typedef struct {
    double block, low, high, count;
    double outside, g_min, g_across, n_eff; /* nan if the table does not say */
} Bin;

/* By block, then by position; every block has the same bins. */
typedef struct {
    Ensemble ensemble;
    Bin *bins;
    size_t count, per_block;
    RowLabels labels;
} BinTable;

typedef struct {
    BinTable *items;
    size_t count;
} BinTables;

bool bins_read(TableReader *table, BinTables *tables);
void bin_tables_free(BinTables *tables);

/* The histogram of the weakest source decides the phase, and the ridge of a Problem. */
Phase bins_phase(const BinTable *tables, size_t count);
double bins_ridge(const BinTable *tables, size_t count);

bool profile_from_bins(Notes *notes, const BinTable *table, Phase phase, Profile *profile);
