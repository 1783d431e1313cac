#include "sample/runs/generator.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/signals.h"
#include "lattice/label.h"
#include "sample/runs/production.h"
#include "sample/runs/resume.h"

/* Records the command, with the seed even if it was drawn. */
static bool record_command(Command *command, GeneratorOptions *options, Text *line)
{
    command_record(command, line);
    if (command_has(command, "seed"))
        return true;
    if (!platform_random(&options->seed))
        return fail("cannot draw a seed; give one with --seed");
    options->seed %= UINT64_C(1000000000000000); /* 15 digits, which a spreadsheet keeps */
    text_printf(line, " --seed %" PRIu64, options->seed);
    return true;
}

/* What lists cannot get wrong, but a table can. */
static void check_rows(const Command *command, const EnsembleList *ensembles)
{
    for (const Ensemble *ensemble = ensembles->items;
         ensemble < ensembles->items + ensembles->count; ensemble++) {
        if (command_option(command, "phibar") && !ensemble->constrained)
            usage_error("--phibar is needed, or a column 'constraint' in --theories");
        for (const Ensemble *earlier = ensembles->items; earlier < ensemble; earlier++)
            if (ensemble_equal(earlier, ensemble))
                usage_error("--theories has %s twice, which would repeat its configurations",
                            ensemble_label(ensemble).text);
    }
}

static void check_update(const GeneratorOptions *options, const EnsembleList *ensembles)
{
    const Update *const update = options->updates[options->update];
    for (size_t i = 0;
         i < ensembles->count && (update == &update_pair || update == &update_geometric); i++)
        options_require_one_component(&ensembles->items[i].theory, NEEDS_SIGNS);
}

static bool generate(Command *command, GeneratorOptions *options, Checkpoints *saved,
                     Output *output)
{
    options_read_table(command, &options->theory);
    generator_check_options(command, options);
    options->schedule.quiet = options->quiet;
    CLEANUP(ensemble_list_free) EnsembleList ensembles = options_ensembles(&options->theory);
    if (options->theory.path)
        check_rows(command, &ensembles);
    check_update(options, &ensembles);
    CLEANUP(text_free) Text recorded = {0};
    CLEANUP(notes_close) Notes notes = {.at_once = true};
    Production run = {.options = options, .output = output, &notes};
    if (!simd_choose(&run.path) || !record_command(command, options, &recorded) ||
        (!options->resume && !output_open_stream(output, command->output, false)) ||
        (options->resume && !resume_prepare(saved, options, &ensembles, output, &notes)))
        return false;

    run.command = recorded.data;
    double useful = 1;
    int longest = 0;
    for (size_t i = 0; i < ensembles.count; i++) {
        const Lattice *const lattice = &ensembles.items[i].theory.lattice;
        useful = fmax(useful, generator_sampler(options, &ensembles.items[i]).chains *
                                  layout_plan(lattice, 1).slabs);
        longest = (int)fmax(longest, lattice_longest_extent(lattice));
        if (!lattice_equal(lattice, &ensembles.items->theory.lattice) || run.longest_extent)
            run.longest_extent = longest;
    }
    run.progress = progress_start(ensembles.count);
    run.pool = pool_create((int)fmin(fmin(options->threads, platform_cores()), useful));
    signals_allow_clean_stop();
    bool ok = true;
    for (size_t i = 0; i < ensembles.count && ok; i++, run.progress.done++) {
        run.carried = ensembles.carried[i];
        ok = produce(&run, &ensembles.items[i], resume_find(saved, &ensembles.items[i]));
    }
    pool_free(run.pool);
    return ok;
}

int generator_main(Command *command, GeneratorOptions *options, int argc, char **argv)
{
    command_parse(command, argc, argv);
    if (options->resume && command->output)
        usage_error("--resume writes to its own file; leave out -o");
    CLEANUP(resume_free) Checkpoints saved = {0};
    Output output = {.descriptor = -1};
    const bool ok = (!options->resume || resume_open(&saved, command, options, &output)) &&
                    generate(command, options, &saved, &output);
    theory_options_free(&options->theory);
    const bool written = output_close(&output, ok);
    signals_raise_stop();
    return written ? 0 : EXIT_BAD_DATA;
}
