#include "base/language.h"
#include "limits/crossings.h"
#include "stats/linear.h"

int main(int argc, char **argv)
{
    CrossingJob job = {.column.may_be_formula = true, .against = "m2"};
    Command command = {
        .name = "find-crossing",
        .summary = "find the coupling at which xi/N, or another column, has a given value",
        .description =
            "Reads a scan in the bare mass for each theory and size, such as reweight writes, and "
            "interpolates. At a critical point xi/N has a universal value; for one component it is "
            "0.90505 on a square and "
            "0.6431 on a cube, and so has the Binder cumulant. So these masses tend to the "
            "critical "
            "one as N grows. The error covers the noise and the interpolation. Each row also has "
            "the slope of the mass in the column's logarithm, and the Binder cumulant at the "
            "crossing.",
        .example = "cluster-gen --size 16x16,24x24 --m2 -1.28 --lambda 6 -n 50000 | measure |\n"
                   "    reweight --m2 -1.3:-1.26:0.01 | find-crossing --ratio 0.90505",
        .reads_files = true};
    option_number(&command, "ratio X", &job.target, -1e30, 1e30, "the value that is to be crossed");
    option_text(&command, "column FORMULA", &job.column.name,
                "the column that crosses it, or a formula as in plot-table, in which N is the "
                "longest extent (xi/N)");
    option_text(&command, "error NAME", &job.column.error,
                "the column that holds the error of that (X_err for each column X)");
    option_text(&command, "against NAME", &job.against,
                "the column that is scanned, such as kappa or beta (m2)");
    option_integer(&command, "predict N", &job.predicted_extent, 2, MAX_SITES,
                   "write instead the crossing that the two largest sizes predict for this extent");
    option_number(&command, "nu X", &job.nu, 0.1, 10, "the critical exponent of xi, for --predict");
    option_table_input(&command);
    option_table_groups(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "ratio");
    if (job.predicted_extent)
        command_require(&command, "nu");

    numerics_init();
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    return table_writer_close(&output, crossings_write(&input, &job, &output));
}
