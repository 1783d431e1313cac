#include "potential/evidence/bins.h"

#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "io/tables/groups.h"
#include "lattice/label.h"

static bool read_bin(TableReader *table, Ensemble *ensemble, Bin *bin)
{
    const char *const advice = "use " CEP1_PIPE;
    const int column = table_find(table, "column");
    *bin = (Bin){.outside = NAN, .g_min = NAN, .g_across = NAN, .n_eff = NAN};
    if (!table_require(table, "count", advice) || !table_require(table, "low", advice) ||
        !table_require(table, "high", advice) ||
        !table_require(table, "size", "the volume is needed") || !table_ensemble(table, ensemble))
        return false;
    if (ensemble->constrained)
        return table_fail(table, "these rows are constrained; use " CEP2_PIPE);
    const int components = theory_components(&ensemble->theory);
    const char *const size = observable_name(observable_of_size(components));
    if (column >= 0 && strcasecmp(table_cell(table, column), size) != 0)
        return table_fail(table, "this is a histogram of '%s', not of %s",
                          table_cell(table, column), size);
    if (!table_finite(table, table_find(table, "block"), &bin->block) ||
        !table_finite(table, table_find(table, "low"), &bin->low) ||
        !table_finite(table, table_find(table, "high"), &bin->high) ||
        !table_finite(table, table_find(table, "count"), &bin->count) ||
        !table_number(table, table_find(table, "outside"), &bin->outside) ||
        !table_number(table, table_find(table, "ess") < 0 ? -1 : table_find(table, "n_eff"),
                      &bin->n_eff) ||
        !table_number(table,
                      table_find(table, observable_name(components > 1 ? G_MIN_RADIAL : G_MIN)),
                      &bin->g_min) ||
        !table_number(table, table_find(table, observable_name(G_MIN_TANGENTIAL)), &bin->g_across))
        return false;
    return (bin->count >= 0 && bin->high > bin->low && ensemble->theory.lattice.dimensions) ||
           table_fail(table,
                      "a bin needs a size, low below high, and a count that is not negative");
}

static bool add_bin(TableReader *table, Groups *groups, BinTables *tables)
{
    Ensemble ensemble;
    Bin bin;
    CLEANUP(labels_free) RowLabels labels = {0};
    if (!read_bin(table, &ensemble, &bin) ||
        !labels_read(table, groups->roles | ROLE_GIVEN, &labels))
        return false;
    const size_t index = groups_add(groups, &labels, 0);
    if (index == tables->count) {
        tables->items = grow(tables->items, tables->count, sizeof *tables->items);
        tables->items[tables->count++] = (BinTable){.ensemble = ensemble};
    }
    BinTable *const own = &tables->items[index];
    own->bins = grow(own->bins, own->count, sizeof bin);
    own->bins[own->count++] = bin;
    return true;
}

static int compare_bins(const void *first, const void *second)
{
    const Bin *const a = first, *const b = second;
    return a->block != b->block ? (a->block > b->block) - (a->block < b->block)
                                : (a->low > b->low) - (a->low < b->low);
}

static bool arrange(BinTable *table)
{
    const Label label = ensemble_label(&table->ensemble);
    Bin *const bins = table->bins;
    qsort(bins, table->count, sizeof *bins, compare_bins);
    while (table->per_block < table->count && bins[table->per_block].block == 0)
        table->per_block++;
    for (size_t i = 1; i < table->per_block; i++)
        if (bins[i].low < bins[i - 1].high - 1e-6 * (bins[i].high - bins[i].low))
            return fail("%s: bins repeat or overlap; pool runs before histogram, not after",
                        label.text);
    bool regular = table->per_block > 0 && table->count % table->per_block == 0;
    for (size_t i = 0; i < table->count && regular; i++)
        regular = bins[i].low == bins[i % table->per_block].low &&
                  bins[i].block == bins[i - i % table->per_block].block;
    return regular || fail("%s: block 0 and every other block must have the same bins", label.text);
}

bool bins_read(TableReader *table, BinTables *tables)
{
    CLEANUP(groups_free) Groups groups = {.roles = ROLES_OF_ENSEMBLE | ROLES_BEYOND_ENSEMBLE};
    while (table_next(table) && add_bin(table, &groups, tables))
        continue;
    bool ok = !table_failed(table);
    for (size_t i = 0; i < tables->count && ok; i++) {
        BinTable *const own = &tables->items[i];
        labels_merge(&own->labels, &groups.items[i].labels);
        labels_add_carried(&own->labels, text_string(&table->provenance), &own->ensemble);
        ok = arrange(own);
    }
    return ok;
}

void bin_tables_free(BinTables *tables)
{
    for (size_t i = 0; i < tables->count; i++) {
        free(tables->items[i].bins);
        labels_free(&tables->items[i].labels);
    }
    free(tables->items);
}
