#include "drive/engine/stages.h"

#include <inttypes.h>

#include "base/language.h"
#include "base/number.h"
#include "io/theories/theory_options.h"
#include "sample/kernel/layout.h"

const char *stages_other_generator(const Stages *stages, const RunKind *kind)
{
    return kind->ensemble.constrained ? stages->constrain_gen : stages->cluster_gen;
}

static void print_flattening(const RunPlan *plan, Text *command)
{
    const RunKind *const kind = &plan->kind;
    if (kind->flatten == FLATTEN_NOTHING)
        return;
    text_printf(command, " --multicanonical");
    if (kind->flatten == FLATTEN_ONE_WELL)
        text_printf(command, " --one-well");
    if (kind->keep != KEEP_SUMMARY) /* the generator of free-energy need not know this option */
        text_printf(command, " --thermalize %" PRIu64,
                    plan->rows * plan->every / LEARNING_SHARE / LANES);
}

/* On a large lattice the generator knows better how many chains its update needs. */
void stages_print_generator(const RunKind *kind, Text *command)
{
    if (kind->ensemble.constrained)
        text_printf(command, "constrain-gen -q");
    else if (kind->start != 0)
        text_printf(command, "hmc-gen -q --start %s", number_name(kind->start).text);
    else
        text_printf(command, "cluster-gen -q");
    if (!layout_is_large(&kind->ensemble.theory.lattice))
        text_printf(command, " --chains %d", LANES);
}

/* Another's generator is asked for no more than it must know. */
static void add_generator(const Stages *stages, const RunPlan *plan, const char *options,
                          Pipe *pipe)
{
    const Ensemble *const ensemble = &plan->kind.ensemble;
    const char *const other = stages_other_generator(stages, &plan->kind);
    Text *const command = pipe_add_stage(pipe, other ? other : "");
    if (!other) {
        stages_print_generator(&plan->kind, command);
        text_printf(command, "%s", options);
    }
    options_print_theory(&ensemble->theory, command);
    if (ensemble->constrained)
        text_printf(command, " --phibar %s", number_name(ensemble->constraint).text);
    else if (ensemble->source != 0)
        text_printf(command, " --source %s", number_name(ensemble->source).text);
    print_flattening(plan, command);
    if (plan->every > 1)
        text_printf(command, " --every %" PRIu64, plan->every);
    order_print_run(&(RunOrder){*ensemble, plan->rows, plan->seed}, command);
}

void stages_make_pipe(const Stages *stages, const RunPlan *plan, const char *options, Pipe *pipe)
{
    const RunKind *const kind = &plan->kind;
    add_generator(stages, plan, options, pipe);
    Text *const measure = pipe_add_stage(pipe, stages->measure ? stages->measure : "measure");
    if (!stages->measure && kind->has_clusters)
        text_printf(measure, " --clusters");
    if (!stages->measure && kind->has_correlator)
        text_printf(measure, " --correlator");
    if (kind->keep == KEEP_AVERAGE)
        pipe_add_stage(pipe, stages->average ? stages->average : "average -q");
}

void stages_describe(const Stages *stages, const RunKind *kind, Text *text)
{
    const char *const others[] = {stages_other_generator(stages, kind), stages->measure,
                                  kind->keep == KEEP_AVERAGE ? stages->average : NULL};
    for (int i = 0; i < LENGTH(others); i++)
        if (others[i])
            text_printf(text, "%s%s", text->length ? " | " : "", others[i]);
}
