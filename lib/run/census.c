#include "run/census.h"

#include "base/memory.h"
#include "run/orders.h"

static bool count_ensemble(TableReader *table, RowCensus *census)
{
    Ensemble ensemble;
    if (!table_ensemble(table, &ensemble))
        return false;
    if (census->only_theory)
        ensemble = (Ensemble){.theory = ensemble.theory};
    if (!order_ensembles_match(&census->expected, &ensemble))
        census->found = ensemble;
    return true;
}

bool census_take(Spool *spool, const char *name, RowCensus *census)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(spool), name);
    census->found = census->expected;
    census->is_weighted = true;
    int n = -1, unsettled = -1;
    while (table_next(&table)) {
        census->rows++;
        if (table.new_header) {
            n = table_find(&table, "n");
            unsettled = table_find(&table, "unsettled");
            census->is_weighted = census->is_weighted && table.key[KEY_LOG_WEIGHT] >= 0;
        }
        double configs = 0, flag = 0;
        if ((table_ensemble_changes(&table) && !count_ensemble(&table, census)) ||
            !table_number(&table, n, &configs) || !table_number(&table, unsettled, &flag))
            return false;
        census->configs += configs;
        census->is_unsettled = census->is_unsettled || flag > 0;
    }
    return !table_failed(&table);
}
