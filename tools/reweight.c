#include "analysis/estimates/reweighting.h"
#include "analysis/rows/stage.h"
#include "base/memory.h"
#include "io/command/theory_options.h"

static bool write_rows(TableWriter *table, SampleSet *ensembles, const void *targets)
{
    for (Samples *samples = ensembles->items; samples < ensembles->items + ensembles->count;
         samples++)
        for (size_t i = 0; i < options_count(targets); i++) {
            const Ensemble target = options_combination(targets, i, &samples->ensemble);
            if (!table_goes_on(table, reweighting_write(table, samples, &target)))
                return false;
        }
    return true;
}

int main(int argc, char **argv)
{
    TheoryOptions targets = {0};
    uint64_t skip = 0;
    CLEANUP(command_free)
    Command command = {
        .name = "reweight",
        .summary = "average measure's rows as if they came from nearby couplings",
        .description =
            "Writes the columns of average --plain --phase symmetric for each ensemble read and "
            "each target, with n_eff, the number of rows that the weights are worth. It refuses "
            "a target that the ensemble overlaps too little. Rows from one ensemble share "
            "their noise. With --convention kappa it is that convention's field that is held "
            "fixed.",
        .example = "cluster-gen --m2 -1.27 --lambda 6 -n 100000 | measure |\n"
                   "    reweight --m2 -1.29:-1.25:0.01 --show binder",
        .reads_files = true};
    option_parameter(&command, &targets, PARAMETER_M2)->help = "target m2 (the ensemble's)";
    option_parameter(&command, &targets, PARAMETER_LAMBDA)->help = "target lambda (the ensemble's)";
    option_parameter(&command, &targets, PARAMETER_SOURCE)->help = "target source (the ensemble's)";
    option_convention(&command, &targets);
    option_skip(&command, &skip);
    option_table_input(&command);
    option_table_weights(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    if (!command_has(&command, "m2") && !command_has(&command, "kappa") &&
        !command_has(&command, "lambda") && !command_has(&command, "source"))
        usage_error("--m2, --kappa, --lambda or --source is needed");
    options_count(&targets); /* bad usage should not wait for the data */
    return stage_run(&command, skip, write_rows, &targets);
}
