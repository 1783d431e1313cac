#include <stdlib.h>

#include "base/memory.h"
#include "drive/mass_search.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "stats/linear.h"

typedef struct {
    Theory theory; /* without m², and with λ in its own convention */
    double xi;
    const TableRow *carried;
} Target;

typedef struct {
    Target *items;
    size_t count;
} Targets;

static void targets_free(Targets *targets)
{
    free(targets->items);
}

static void add_targets(TheoryOptions row, NumberList xi, const Option *xi_option, Targets *targets)
{
    const Convention convention = (Convention)row.convention;
    row.convention = CONVENTION_STANDARD; /* so that λ stays as it was given */
    CLEANUP(ensemble_list_free) EnsembleList theories = options_theories(&row);
    double column;
    xi = options_list_or_column(&row, xi, xi_option, &column);
    if (!xi.count)
        usage_error("--xi is needed");
    for (size_t i = 0; i < theories.count * xi.count; i++) {
        targets->items = grow(targets->items, targets->count, sizeof *targets->items);
        Target *const target = &targets->items[targets->count++];
        *target =
            (Target){theories.items[i / xi.count].theory, xi.values[i % xi.count], row.carried};
        if (convention_defect(convention, &target->theory))
            usage_error("%s", convention_defect(convention, &target->theory));
        target->theory.convention = convention;
    }
}

static bool write_row(TableWriter *table, const MassSearch *search)
{
    TunedMass tuned;
    if (!mass_search(search, &tuned))
        return false;
    progress_clear();
    const bool hopping = search->convention == CONVENTION_KAPPA;
    const Theory theory = mass_search_theory(search, tuned.bare.value);
    table_put_text(table, "size", lattice_name(&search->lattice).text);
    if (hopping)
        table_put_parameter(table, "m2", theory.m2);
    table_put_estimate(table, hopping ? "kappa" : "m2", tuned.bare.value, tuned.bare.error);
    table_put_parameter(table, "lambda", hopping ? search->lambda : theory.lambda);
    if (table->expects[PARAMETER_SEXTIC])
        table_put_parameter(table, "sextic", theory.sextic);
    if (table->expects[PARAMETER_COMPONENTS])
        table_put_parameter(table, "components", theory_components(&theory));
    table_put_estimate(table, "xi", tuned.xi.value, tuned.xi.error);
    table_put_count(table, "n", tuned.configs);
    if (hopping)
        table_put_text(table, "convention", "kappa");
    return table_end_row(table);
}

int main(int argc, char **argv)
{
    CLEANUP(theory_options_free) TheoryOptions theory = {0};
    NumberList xi = {0};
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
    option_list(&command, "lambda LIST", &theory.values[PARAMETER_LAMBDA], -1e9, 1e9,
                "bare coupling");
    option_parameter(&command, &theory, PARAMETER_SEXTIC);
    option_parameter(&command, &theory, PARAMETER_COMPONENTS);
    Option *const xi_option =
        option_list(&command, "xi LIST", &xi, 0.1, 1e6, "the correlation length wanted");
    xi_option->has_column = true;
    option_theories(&command, &theory);
    option_number(&command, "tolerance X", &search.tolerance, 1e-5, 0.5,
                  "relative tolerance on xi (0.005)");
    option_text(
        &command, "generator COMMAND", &search.generator,
        "any command that takes --size, --m2, --lambda, -n and --seed, and writes a stream; with "
        "--sextic or --components it gets those too, and may get --multicanonical (cluster-gen "
        "--quiet)");
    option_count(&command, "configs,n N", &search.max_configs, 100,
                 "the most configurations of one run (1e7)");
    option_count(&command, "seed N", &search.seed, 0, "the first run's seed (1)");
    option_choice(&command, "convention " CONVENTION_NAMES, &theory.convention,
                  "the normalisation of --lambda; with kappa, kappa is tuned, and the row is in "
                  "that convention (standard)");
    option_flag(&command, "verbose,v", &search.verbose, "report each run")->unrecorded = true;
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &theory);
    CLEANUP(targets_free) Targets targets = {0};
    for (size_t row = 0; row < options_rows(&theory); row++)
        add_targets(options_of_row(&theory, row), xi, xi_option, &targets);

    numerics_init();
    TableWriter table;
    if (!table_writer_open(&table, &command))
        return EXIT_BAD_DATA;
    for (size_t i = 0; i < targets.count; i++)
        table_expect(&table, &targets.items[i].theory);
    CLEANUP(runner_close) Runner runner = {0};
    search.runner = &runner;
    bool ok = true;
    for (search.progress = progress_start(targets.count);
         search.progress.done < targets.count && ok; search.progress.done++) {
        const Target *const target = &targets.items[search.progress.done];
        search.lattice = target->theory.lattice;
        search.convention = target->theory.convention;
        search.lambda = target->theory.lambda;
        search.sextic = target->theory.sextic;
        search.components = target->theory.components;
        search.xi = target->xi;
        table_carry(&table, target->carried);
        ok = table_goes_on(&table, write_row(&table, &search));
    }
    return table_writer_close(&table, ok);
}
