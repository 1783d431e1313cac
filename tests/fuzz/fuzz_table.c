/* The table reader, and each of the readers built on it. */
#include "analysis/samples.h"
#include "base/memory.h"
#include "fuzz.h"
#include "potential/bins.h"
#include "potential/points.h"

static bool accept_points(const FitJob *job, void *items, size_t count)
{
    (void)job;
    return points_arrange(items, count).count > 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int reader = 0; reader < 4; reader++) {
        CLEANUP(table_reader_close) TableReader table;
        table_reader_open(&table, as_file(data, size), NULL);
        CLEANUP(sample_set_free) SampleSet set = {0};
        CLEANUP(bin_tables_free) BinTables bins = {0};
        if (reader == 0)
            samples_read(&table, 0, &set);
        else if (reader == 1)
            bins_read(&table, &bins);
        else
            points_fit_each_theory(&(FitJob){.input = &table}, reader == 2, accept_points);
    }
    return 0;
}
