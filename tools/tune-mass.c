#include "base/memory.h"
#include "drive/mass_search.h"
#include "io/command/theory_options.h"
#include "io/tables/table_writer.h"
#include "stats/linear.h"

static bool write_row(TableWriter *table, const MassSearch *search)
{
    TunedMass tuned;
    if (!mass_search(search, &tuned))
        return false;
    progress_clear();
    const bool hopping = search->convention == CONVENTION_KAPPA;
    const Theory theory =
        convention_theory(search->convention, search->lattice, tuned.bare.value, search->lambda);
    table_put_text(table, "size", lattice_name(&search->lattice).text);
    if (hopping)
        table_put_parameter(table, "m2", theory.m2);
    table_put_estimate(table, hopping ? "kappa" : "m2", tuned.bare.value, tuned.bare.error);
    table_put_parameter(table, "lambda", hopping ? search->lambda : theory.lambda);
    table_put_estimate(table, "xi", tuned.xi.value, tuned.xi.error);
    table_put_count(table, "n", tuned.configs);
    if (hopping)
        table_put_text(table, "convention", "kappa");
    return table_end_row(table);
}

int main(int argc, char **argv)
{
    TheoryOptions theory = {0};
    NumberList xi = {0};
    int convention = CONVENTION_STANDARD;
    MassSearch search = {
        .tolerance = 0.005, .generator = "cluster-gen --quiet", .seed = 1, .max_configs = 10000000};
    CLEANUP(command_free)
    Command command = {
        .name = "tune-mass",
        .summary = "find the bare m2 that gives a correlation length",
        .description =
            "Runs a generator through measure, with ever longer runs, until xi lies within the "
            "tolerance, its error included. It needs no starting guess. The row has that last "
            "run's m2 and xi; m2_err is how far the exact m2 may be.",
        .example = "tune-mass --size 20x20 --lambda 100 --xi 3.6"};
    option_size(&command, &theory);
    option_list(&command, "lambda LIST", &theory.values[PARAMETER_LAMBDA], 0, 1e9, "bare coupling");
    option_list(&command, "xi LIST", &xi, 0.1, 1e6, "the correlation length wanted");
    option_number(&command, "tolerance X", &search.tolerance, 1e-5, 0.5,
                  "relative tolerance on xi (0.005)");
    option_text(&command, "generator COMMAND", &search.generator,
                "any command that takes --size, --m2, --lambda, -n and --seed, and writes a stream "
                "(cluster-gen --quiet)");
    option_count(&command, "configs,n N", &search.max_configs, 100,
                 "the most configurations of one run (1e7)");
    option_count(&command, "seed N", &search.seed, 0, "the first run's seed (1)");
    option_choice(&command, "convention " CONVENTION_NAMES, &convention,
                  "the normalisation of --lambda; with kappa, kappa is tuned, and the row is in "
                  "that convention (standard)");
    option_flag(&command, "verbose,v", &search.verbose, "report each run")->unrecorded = true;
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "lambda");
    command_require(&command, "xi");

    search.convention = (Convention)convention;
    numerics_init();
    CLEANUP(ensemble_list_free) EnsembleList theories = options_theories(&theory);
    TableWriter table;
    if (!table_writer_open(&table, &command))
        return EXIT_BAD_DATA;
    CLEANUP(runner_close) Runner runner = {0};
    search.runner = &runner;
    bool ok = true;
    search.progress = progress_start(theories.count * xi.count);
    for (size_t i = 0; i < theories.count; i++)
        for (size_t j = 0; j < xi.count && ok; j++, search.progress.done++) {
            search.lattice = theories.items[i].theory.lattice;
            search.lambda = theories.items[i].theory.lambda;
            search.xi = xi.values[j];
            ok = table_goes_on(&table, write_row(&table, &search));
        }
    return table_writer_close(&table, ok);
}
