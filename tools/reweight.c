#include <string.h>

#include "analysis/estimates/reweighting.h"
#include "analysis/rows/stage.h"
#include "base/memory.h"
#include "io/theories/theory_options.h"

typedef struct {
    const TheoryOptions *targets;
    bool as_rows;
} Job;

/* A row of --theories that has a size is for the ensembles of that size. */
static bool write_targets(TableWriter *table, Samples *samples, const TheoryOptions *row,
                          bool as_rows)
{
    if (row->size && strcmp(row->size, lattice_name(&samples->ensemble.theory.lattice).text) != 0)
        return true;
    for (size_t i = 0; i < options_count(row); i++) {
        const ReweightingTarget target = {options_combination(row, i, &samples->ensemble),
                                          row->carried, as_rows};
        if (!table_goes_on(table, reweighting_write(table, samples, &target)))
            return false;
    }
    return true;
}

static bool write_rows(TableWriter *table, SampleSet *ensembles, const void *context)
{
    const Job *const job = context;
    const TheoryOptions *const targets = job->targets;
    table->is_long = job->as_rows;
    table->holds_rows =
        (table->holds_rows || table->expects[PARAMETER_COMPONENTS]) && !job->as_rows;
    for (size_t i = 0; i < options_rows(targets); i++) {
        const NumberList sextics = options_of_row(targets, i).values[PARAMETER_SEXTIC];
        for (size_t j = 0; j < sextics.count; j++)
            table_expect(table, &(Theory){.sextic = sextics.values[j]});
    }
    for (Samples *samples = ensembles->items; samples < ensembles->items + ensembles->count;
         samples++)
        for (size_t i = 0; i < options_rows(targets); i++) {
            const TheoryOptions row = options_of_row(targets, i);
            if (!write_targets(table, samples, &row, job->as_rows))
                return false;
        }
    return table->started || table->held_count || table->item_failed ||
           fail("no row of --theories has the size of an ensemble");
}

int main(int argc, char **argv)
{
    CLEANUP(theory_options_free) TheoryOptions targets = {0};
    uint64_t skip = 0;
    bool as_rows = false;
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
    option_parameter(&command, &targets, PARAMETER_SEXTIC)->help = "target sextic (the ensemble's)";
    option_parameter(&command, &targets, PARAMETER_SOURCE)->help = "target source (the ensemble's)";
    option_theories(&command, &targets);
    option_convention(&command, &targets);
    option_flag(&command, "rows", &as_rows,
                "write the rows themselves, with a log_weight for the target, so that a fit or a "
                "histogram can follow");
    option_skip(&command, &skip);
    option_table_input(&command);
    option_table_groups(&command);
    option_table_weights(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &targets);
    if (!targets.path && !command_has(&command, "m2") && !command_has(&command, "kappa") &&
        !command_has(&command, "lambda") && !command_has(&command, "sextic") &&
        !command_has(&command, "source"))
        usage_error("--m2, --kappa, --lambda, --sextic, --source or --theories is needed");
    options_count(&targets); /* bad usage should not wait for the data */
    return stage_run(&command, skip, write_rows, &(Job){&targets, as_rows});
}
