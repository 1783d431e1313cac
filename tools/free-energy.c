#include "base/memory.h"
#include "base/signals.h"
#include "drive/integration.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "stats/linear.h"

static bool write_row(TableWriter *table, Engine *engine, const Ensemble *ensemble, double error)
{
    Estimate log_z;
    if (!free_energy(engine, ensemble, error, &log_z))
        return false;
    const double volume = theory_volume(&ensemble->theory);
    table_put_ensemble(table, ensemble);
    table_put_estimate(table, "log_z", log_z.value, log_z.error);
    table_put_estimate(table, "f", -log_z.value / volume, log_z.error / volume);
    return table_end_row(table);
}

int main(int argc, char **argv)
{
    CLEANUP(theory_options_free) TheoryOptions theory = {0};
    Runner runner = {0};
    Engine engine = {.budget = 300, .runner = &runner};
    double error = 0.05;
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
    option_number(&command, "error X", &error, 1e-9, 1e9, "the error of log_z to reach (0.05)");
    option_engine(&command, &engine,
                  "the most work for each row, counted in the CPU seconds of a usual core (300)");
    option_text(&command, "generator COMMAND", &engine.stages.cluster_gen,
                "any command that takes --size, --m2, --lambda, --source, -n and --seed, and "
                "writes a stream; with --sextic or --components it gets those too, and may get "
                "--multicanonical and "
                "--every (cluster-gen)");
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &theory);

    numerics_init();
    CLEANUP(ensemble_list_free) EnsembleList ensembles = options_ensembles(&theory);
    table_check_wanted(&command, ensembles.carried[0]);
    TableWriter table;
    if (!table_writer_open(&table, &command))
        return EXIT_BAD_DATA;
    table.convention = (Convention)theory.convention;
    table.converts = table.convention != CONVENTION_STANDARD;
    table.lists_doubts = true;
    engine.notes = &table.notes;
    for (size_t i = 0; i < ensembles.count; i++)
        table_expect(&table, &ensembles.items[i].theory);
    signals_allow_clean_stop();
    bool ok = true;
    Progress *const progress = &engine.progress;
    for (*progress = progress_start(ensembles.count);
         progress->done < ensembles.count && ok && !signals_stop(); progress->done++) {
        table_carry(&table, ensembles.carried[progress->done]);
        ok = table_goes_on(&table,
                           write_row(&table, &engine, &ensembles.items[progress->done], error));
    }
    progress_clear();
    runner_close(&runner);
    const int status = table_writer_close(&table, ok);
    signals_raise_stop();
    return status;
}
