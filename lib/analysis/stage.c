#include "analysis/stage.h"

#include "base/memory.h"
#include "stats/linear.h"

void option_skip(Command *command, uint64_t *skip)
{
    option_count(command, "skip N", skip, 0, "drop the first N rows of each chain (0)");
}

int stage_run(const Command *command, uint64_t skip, EnsembleFunction *function,
              const void *options)
{
    numerics_init();
    TableWriter table;
    if (!table_writer_open(&table, command))
        return EXIT_BAD_DATA;
    CLEANUP(table_reader_close) TableReader reader;
    table_reader_open(&reader, command->files);
    CLEANUP(sample_set_free) SampleSet set = {0};
    bool ok = samples_read(&reader, skip, &set);
    table_add_provenance(&table, text_string(&reader.provenance));
    for (size_t i = 0; i < set.count && ok; i++)
        ok = table_goes_on(&table, function(&table, &set.items[i], options));
    return table_writer_close(&table, ok);
}
