#include "analysis/rows/stage.h"

#include "base/memory.h"
#include "stats/linear.h"

void option_skip(Command *command, uint64_t *skip)
{
    option_count(command, "skip N", skip, 0, "drop the first N rows of each chain (0)");
}

/* Without a size the rows are anybody's series, which no later stage takes for ours. */
void stage_mark_mean(TableWriter *table, const Samples *samples, int column)
{
    if (samples->ensemble.theory.lattice.dimensions && !samples_column_info(samples, column))
        table_mark_as_given(table, samples->names[column]);
}

static bool columns_vary(const SampleSet *set)
{
    for (const Samples *samples = set->items; samples < set->items + set->count; samples++)
        if (samples->ensemble.theory.components != set->items->ensemble.theory.components ||
            !samples_observable(samples, PHI6) != !samples_observable(set->items, PHI6) ||
            (!lattice_equal(&samples->ensemble.theory.lattice,
                            &set->items->ensemble.theory.lattice) &&
             (samples_find(samples, CORRELATOR_PREFIX "0") >= 0 ||
              samples_find(samples, PROPAGATOR_PREFIX "0") >= 0)))
            return true;
    return false;
}

int stage_run(const Command *command, uint64_t skip, StageFunction *function, const void *options)
{
    numerics_init();
    TableWriter table;
    if (!table_writer_open(&table, command))
        return EXIT_BAD_DATA;
    CLEANUP(table_reader_close) TableReader reader;
    table_reader_open(&reader, command->files, &command->tables);
    CLEANUP(sample_set_free) SampleSet set = {0};
    const bool read = samples_read(&reader, skip, &set);
    table_add_provenance(&table, text_string(&reader.provenance));
    for (size_t i = 0; i < set.count; i++)
        table_expect(&table, &set.items[i].ensemble.theory);
    table.lists_doubts = true;
    table.holds_rows = read && columns_vary(&set);
    return table_writer_close(&table, read && function(&table, &set, options));
}
