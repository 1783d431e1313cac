/* The table reader, and each of the readers built on it. */
#include "analysis/rows/samples.h"
#include "base/memory.h"
#include "fuzz.h"
#include "potential/evidence/bins.h"
#include "potential/evidence/points.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int reader = 0; reader < 4; reader++) {
        CLEANUP(table_reader_close) TableReader table;
        table_reader_open(&table, as_file(data, size), NULL);
        CLEANUP(sample_set_free) SampleSet set = {0};
        CLEANUP(bin_tables_free) BinTables bins = {0};
        CLEANUP(points_free) Points points = {0};
        if (reader == 0)
            samples_read(&table, 0, &set);
        else if (reader == 1)
            bins_read(&table, &bins);
        else if (points_read(&table, reader == 2, &points))
            points_arrange(points.items, points.count);
    }
    return 0;
}
