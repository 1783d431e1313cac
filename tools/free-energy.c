#include "base/memory.h"
#include "drive/free_energy.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "stats/linear.h"

static bool write_row(TableWriter *table, const FreeEnergyJob *job, const Ensemble *ensemble)
{
    Estimate log_z;
    if (!free_energy(job, ensemble, &log_z))
        return false;
    progress_clear();
    const double volume = theory_volume(&ensemble->theory);
    table_put_ensemble(table, ensemble);
    table_put_estimate(table, "log_z", log_z.value, log_z.error);
    table_put_estimate(table, "f", -log_z.value / volume, log_z.error / volume);
    return table_end_row(table);
}

int main(int argc, char **argv)
{
    CLEANUP(theory_options_free) TheoryOptions theory = {0};
    FreeEnergyJob job = {0.05, 300, .seed = 1};
    CLEANUP(command_free)
    Command command = {
        .name = "free-energy",
        .summary = "compute the absolute ln Z, by integration from the free field",
        .description = "Writes log_z, where Z is the integral of exp(-S) over every site's field, "
                       "and so over both wells, "
                       "and f = -log_z/V. The error covers noise and quadrature. With --convention "
                       "the row is in that "
                       "convention, and Z is that of its action and its field; for kappa, with the "
                       "constant lambda at each site.",
        .example =
            "free-energy --size 16x16 --convention kappa --kappa 0.27 --lambda 0.022 --error 0.01"};
    option_theory(&command, &theory);
    option_parameter(&command, &theory, PARAMETER_SOURCE);
    option_number(&command, "error X", &job.error, 1e-9, 1e9, "the error of log_z to reach (0.05)");
    option_number(&command, "budget SECONDS", &job.budget, 0.01, 1e7,
                  "the most work for each row, counted in the CPU seconds of a usual core (300)");
    option_count(&command, "seed N", &job.seed, 0, "the seed, which fixes the table (1)");
    option_text(&command, "generator COMMAND", &job.generator,
                "any command that takes --size, --m2, --lambda, --source, -n and --seed, and "
                "writes a stream; with --sextic it gets that too, and may get --multicanonical and "
                "--every (cluster-gen)");
    CLEANUP(runner_close) Runner runner = {0};
    option_runner(&command, job.runner = &runner);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &theory);

    numerics_init();
    CLEANUP(ensemble_list_free) EnsembleList ensembles = options_ensembles(&theory);
    TableWriter table;
    if (!table_writer_open(&table, &command))
        return EXIT_BAD_DATA;
    table.convention = (Convention)theory.convention;
    table.converts = table.convention != CONVENTION_STANDARD;
    table.lists_doubts = true;
    job.notes = &table.notes;
    for (size_t i = 0; i < ensembles.count; i++)
        table_expect(&table, &ensembles.items[i].theory);
    bool ok = true;
    for (job.progress = progress_start(ensembles.count); job.progress.done < ensembles.count && ok;
         job.progress.done++) {
        table_carry(&table, ensembles.carried[job.progress.done]);
        ok = table_goes_on(&table, write_row(&table, &job, &ensembles.items[job.progress.done]));
    }
    return table_writer_close(&table, ok);
}
