#include "analysis/estimates/histograms.h"
#include "analysis/rows/stage.h"

static bool write_rows(TableWriter *table, SampleSet *ensembles, const void *binning)
{
    for (size_t i = 0; i < ensembles->count; i++)
        if (!table_goes_on(table, histogram_write(table, &ensembles->items[i], binning)))
            return false;
    return true;
}

int main(int argc, char **argv)
{
    Binning binning = {.bins = 60, .range = {NAN, NAN}};
    uint64_t skip = 0;
    Command command = {
        .name = "histogram",
        .summary = "histogram a column, with errors that count autocorrelation",
        .description =
            "Writes a row for each bin: first of the whole ensemble, as block 0, then of each "
            "block of consecutive rows, from which the errors come. U is -ln(density)/V, "
            "for phibar with the source's tilt removed. Each row also has the bin's means "
            "of all columns; these and U are nan in an empty bin.",
        .example = "cluster-gen --m2 -10.308 --lambda 100 --source 0,0.005 -n 750000 |\n"
                   "    measure | histogram | fit-ep --method cep1",
        .reads_files = true};
    option_text(&command, "column NAME", &binning.column,
                "the column to bin (phibar; with several components, radius)");
    option_integer(&command, "bins N", &binning.bins, 1, 1000000, "bins (60)");
    option_range(&command, "range LOW:HIGH", &binning.range, "the range to bin (that of the data)");
    option_integer(&command, "blocks N", &binning.blocks, 1, 100000,
                   "blocks (10 to 100, as the autocorrelation time allows)");
    option_skip(&command, &skip);
    option_table_input(&command);
    option_table_groups(&command);
    option_table_weights(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    return stage_run(&command, skip, write_rows, &binning);
}
