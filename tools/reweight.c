#include "analysis/reweighting.h"
#include "analysis/stage.h"
#include "base/memory.h"
#include "io/theory_options.h"

/* What is not given stays as the ensemble has it. */
static Ensemble target_of(const TheoryOptions *targets, const Ensemble *from, double mass,
                          double lambda, double source)
{
    const Convention convention = (Convention)targets->convention;
    Ensemble target = *from;
    const Theory given = convention_theory(convention, from->theory.lattice, mass, lambda);
    target.theory.m2 = isnan(given.m2) ? from->theory.m2 : given.m2;
    target.theory.lambda = isnan(given.lambda) ? from->theory.lambda : given.lambda;
    target.source =
        isnan(source) ? from->source : source / convention_field_scale(convention, &target.theory);
    return target;
}

static bool write_targets(TableWriter *table, Samples *samples, const TheoryOptions *targets)
{
    const NumberList *const masses = targets->kappa.count ? &targets->kappa : &targets->m2;
    for (size_t i = 0; i < list_length(masses); i++)
        for (size_t j = 0; j < list_length(&targets->lambda); j++)
            for (size_t k = 0; k < list_length(&targets->source); k++) {
                const Ensemble target = target_of(
                    targets, &samples->ensemble, list_value(masses, i, NAN),
                    list_value(&targets->lambda, j, NAN), list_value(&targets->source, k, NAN));
                if (!table_goes_on(table, reweighting_write(table, samples, &target)))
                    return false;
            }
    return true;
}

static bool write_rows(TableWriter *table, SampleSet *ensembles, const void *targets)
{
    for (size_t i = 0; i < ensembles->count; i++)
        if (!write_targets(table, &ensembles->items[i], targets))
            return false;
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
            "their noise.",
        .example = "cluster-gen --m2 -1.27 --lambda 6 -n 100000 | measure |\n"
                   "    reweight --m2 -1.29:-1.25:0.01 --columns m2,binder,binder_err",
        .reads_files = true};
    option_list(&command, "m2 LIST", &targets.m2, -MAX_COUPLING, MAX_COUPLING,
                "target m2 (the ensemble's)");
    option_list(&command, "lambda LIST", &targets.lambda, 0, MAX_COUPLING,
                "target lambda (the ensemble's)");
    option_list(&command, "source LIST", &targets.source, -MAX_COUPLING, MAX_COUPLING,
                "target source (the ensemble's)");
    option_convention(&command, &targets);
    option_skip(&command, &skip);
    option_table_input(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    if (!targets.m2.count && !targets.lambda.count && !targets.source.count)
        usage_error("--m2, --lambda or --source is needed");
    const bool hopping = targets.convention == CONVENTION_KAPPA;
    if (hopping ? targets.m2.count || !targets.kappa.count || !targets.lambda.count
                : targets.kappa.count > 0)
        usage_error(
            "--convention kappa takes both --kappa and --lambda, and no other takes --kappa");
    return stage_run(&command, skip, write_rows, &targets);
}
