#include "base/memory.h"
#include "io/tables/table_writer.h"
#include "limits/crossings.h"

typedef struct {
    const char *mass;
    double ratio, nu;
    int extent;
} Job;

static bool put_crossing(TableWriter *table, const Job *job, const Crossing *crossing)
{
    if (crossing->lattice.dimensions)
        table_put_text(table, "size", lattice_name(&crossing->lattice).text);
    table_put_estimate(table, job->mass, crossing->mass.value, crossing->mass.error);
    table_put_number(table, "slope", crossing->slope);
    table_put_estimate(table, "binder", crossing->binder.value, crossing->binder.error);
    return table_end_row(table);
}

static bool run(const Command *command, const Job *job, TableWriter *output)
{
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command->files, &command->tables);
    Crossings crossings = {0};
    bool ok = crossings_read(&input, job->mass, job->ratio, &crossings);
    SCOPED Crossing *items = crossings.items;
    table_add_provenance(output, text_string(&input.provenance));
    for (size_t i = 0; i < crossings.count && ok && !job->extent; i++)
        ok = put_crossing(output, job, &items[i]);
    if (!ok || !job->extent)
        return ok;
    if (crossings.count < 2)
        return fail("--predict needs the scans of two sizes");
    const Crossing *const last = &items[crossings.count - 1];
    const Crossing predicted = crossing_predict(last - 1, last, job->nu, job->extent);
    return put_crossing(output, job, &predicted);
}

int main(int argc, char **argv)
{
    Job job = {.mass = "m2"};
    Command command = {
        .name = "find-crossing",
        .summary = "find the bare mass at which xi/N has a given value on each lattice",
        .description =
            "Reads a scan of xi in the bare mass for each size, as reweight writes it, and "
            "interpolates. At a critical point xi/N has a universal value, 0.90505 on a square and "
            "0.6431 on a cube, so these masses tend to the critical one as N grows. Each row also "
            "has the slope of the mass in ln xi, and the Binder cumulant at the crossing.",
        .example = "cluster-gen --size 16x16,24x24 --m2 -1.28 --lambda 6 -n 50000 | measure |\n"
                   "    reweight --m2 -1.3:-1.26:0.01 | find-crossing --ratio 0.90505",
        .reads_files = true};
    option_number(&command, "ratio X", &job.ratio, 1e-6, 1e6,
                  "the value of xi/N, for the longest extent N");
    option_text(&command, "against NAME", &job.mass,
                "the column that is scanned, such as kappa (m2)");
    option_integer(&command, "predict N", &job.extent, 2, MAX_SITES,
                   "write instead the crossing that the last two sizes predict for this extent");
    option_number(&command, "nu X", &job.nu, 0.1, 10, "the critical exponent of xi, for --predict");
    option_table_input(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "ratio");
    if (job.extent)
        command_require(&command, "nu");
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    return table_writer_close(&output, run(&command, &job, &output));
}
