/* A campaign's start, and its fit. */
#include "drive/auto/campaign.h"

#include <stdlib.h>

#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "drive/auto/old_folders.h"
#include "run/census.h"

#define WORK_OF_FIT 0.02 /* beside that of its rows */

static Text journal_name(const Design *design)
{
    Text name = {0};
    journal_name_theory(&design->theory, &name);
    if (design->kind == DESIGN_DIRECT) {
        const RunKind *const last = &design->first[design->first_count - 1];
        const int steps = design->first_count > 1 ? design->first_count - 1 : 1;
        if (last->ensemble.constrained)
            text_printf(&name, "_%dx%.10g_constrained", steps, last->ensemble.constraint / steps);
        else
            text_printf(&name, "_%dx%.10g", steps, last->ensemble.source / steps);
        if (last->start != 0)
            text_printf(&name, "_from%s", number_name(last->start).text);
    }
    if (design->source != 0)
        text_printf(&name, "_source%s", number_name(design->source).text);
    return name;
}

static bool read_pilot(const Run *run, SampleSet *pilot)
{
    CLEANUP(pipe_free) Pipe pipe = {0};
    pipe_add_stage(&pipe, run->command.data);
    const RunOrder order = {run->plan.kind.ensemble, run->plan.rows, run->plan.seed};
    return spool_copy_extract(&pipe.output, run->output) && order_take_rows(&order, &pipe, pilot) &&
           (wells_magnitude(pilot->items).width > 0 ||
            order_refuse(&pipe, "the field does not move in this run"));
}

/* The pilot is the first run of the journal. */
static bool take_survey(Campaign *campaign, Survey *survey)
{
    const Design *const design = &campaign->design;
    Journal *const journal = &campaign->journal;
    if (journal->count == 0) {
        const Demand demand = design_pilot(&design->theory);
        engine_order(campaign->engine, journal, &demand);
        if (!engine_make_runs(campaign->engine))
            return false;
    }
    if (journal->count == 0)
        return fail("stopped by a signal before there was a result");
    CLEANUP(sample_set_free) SampleSet pilot = {0};
    if (!read_pilot(journal->runs, &pilot))
        return false;
    *survey = survey_of(pilot.items,
                        design->phase == PHASE_AUTO ? phase_of_rows(pilot.items) : design->phase);
    return true;
}

static Design design_of_kind(const Campaign *campaign, const Survey *survey, DesignKind kind)
{
    Design design = campaign->design;
    design.kind = kind;
    design_complete(survey, &campaign->aim, &design);
    return design;
}

/* Whether the folder has the main runs of a design, beyond the pilot. */
static bool has_kept_runs(const Campaign *campaign, const Design *design, const char *name)
{
    const Journal *const journal = &campaign->journal;
    const RunKind *const main = &design->first[design->first_count - 1];
    for (size_t i = design->kind == DESIGN_DIRECT ? 0 : 1; i < journal->count; i++) {
        const RunKind *const kind = &journal->runs[i].plan.kind;
        if (kind->keep == main->keep && kind->flatten == main->flatten && design_uses(design, kind))
            return true;
    }
    const char *const folder = campaign->engine->folder;
    return folder && old_folder_has(folder, name, design->phase, design->kind, journal->seed);
}

/* Kept runs of another design, if that can reach the aim, are worth more than the best choice. */
static bool choose_design(Campaign *campaign, const char *name)
{
    Survey survey = {0};
    if (!take_survey(campaign, &survey))
        return false;
    const DesignKind best = design_choose(&survey, &campaign->aim, &campaign->engine->stages);
    Design chosen = design_of_kind(campaign, &survey, best);
    for (DesignKind kind = 0; kind < DESIGN_DIRECT && !has_kept_runs(campaign, &chosen, name);
         kind++) {
        const Design other = design_of_kind(campaign, &survey, kind);
        if (design_allows(&survey, &campaign->aim, kind) && has_kept_runs(campaign, &other, name))
            chosen = other;
    }
    campaign->design = chosen;
    return true;
}

static bool has_run_of(const Campaign *campaign, const RunKind *kind)
{
    const Journal *const journal = &campaign->journal;
    for (const Run *run = journal->runs; run < journal->runs + journal->count; run++)
        if (run->is_list || (run > journal->runs && run_kinds_equal(&run->plan.kind, kind)))
            return true;
    return campaign->design.kind == DESIGN_DIRECT && journal->count > 0 &&
           run_kinds_equal(&journal->runs->plan.kind, kind);
}

/* An earlier call may have been stopped within its first round. */
static void order_first_round(Campaign *campaign, double most_work)
{
    const Design *const design = &campaign->design;
    double work = 0;
    for (const RunKind *kind = design->first; kind < design->first + design->first_count; kind++)
        work += design->first_updates * engine_work_of_update(campaign->engine, kind, design->tau);
    for (const RunKind *kind = design->first; kind < design->first + design->first_count; kind++) {
        const double updates = fmax(design_fewest_updates(design, kind),
                                    design->first_updates * fmin(1, most_work / work));
        if (!has_run_of(campaign, kind))
            engine_order(campaign->engine, &campaign->journal,
                         &(Demand){*kind, updates, .tau = design->tau});
    }
}

bool campaign_start(Campaign *campaign, double first_work)
{
    const char *const folder = campaign->engine->folder;
    CLEANUP(text_free) Text name = journal_name(&campaign->design);
    if (!engine_open_journal(campaign->engine, name.data, &campaign->journal) ||
        (campaign->design.kind != DESIGN_DIRECT && !choose_design(campaign, name.data)))
        return false;
    campaign->is_resumed = has_kept_runs(campaign, &campaign->design, name.data);
    if (folder && !old_folder_take(folder, name.data, &campaign->design, &campaign->journal))
        return false;
    order_first_round(campaign, first_work);
    return true;
}

void campaign_free(Campaign *campaign)
{
    journal_close(&campaign->journal);
    pipe_free(&campaign->fit);
    allocation_free(&campaign->allocation);
    free(campaign->strata);
}

bool campaign_uses(const Campaign *campaign, const Run *run)
{
    return !run->is_superseded && (run->is_list || design_uses(&campaign->design, &run->plan.kind));
}

/* cep2 takes the plain runs as one row of `average`. */
static bool is_averaged_first(const Campaign *campaign, const Run *run)
{
    return campaign->design.kind == DESIGN_CONSTRAINTS && !run->is_list &&
           run->plan.kind.keep == KEEP_ROWS;
}

static void print_average(const Campaign *campaign, Text *command)
{
    const Design *const design = &campaign->design;
    const bool has_wells = theory_components(&design->theory) == 1;
    text_printf(command, "average -q --no-masses --phase %s",
                phase_name(has_wells ? design->phase : PHASE_SYMMETRIC));
}

/* Returns how many there are. The work of reading rows again counts as spent. */
static size_t list_outputs(Campaign *campaign, bool averaged_first, Extract *outputs)
{
    const Journal *const journal = &campaign->journal;
    size_t count = 0;
    for (size_t i = 0; i < journal->count; i++) {
        const Run *const run = &journal->runs[i];
        if (!campaign_uses(campaign, run) || is_averaged_first(campaign, run) != averaged_first)
            continue;
        outputs[count++] = run->output;
        if (i < campaign->fitted_runs && run->plan.kind.keep == KEEP_ROWS)
            campaign->engine->spent += (double)run->plan.rows * price_of(&run->plan.kind).analysis;
    }
    return count;
}

static bool run_fit(Campaign *campaign, const char *options, Pipe *fit)
{
    Engine *const engine = campaign->engine;
    SCOPED Extract *inputs = allocate(campaign->journal.count + 1, sizeof *inputs);
    CLEANUP(pipe_free) Pipe average = {0};
    size_t count = list_outputs(campaign, true, inputs);
    if (count > 0) {
        print_average(campaign, pipe_add_stage(&average, ""));
        if (!runner_filter(engine->runner, &average, inputs, count) ||
            (!pipe_succeeded(&average) && !pipe_report_failure(&average)))
            return false;
        inputs[0] = (Extract){&average.output, 0, average.output.size};
        count = 1;
    }
    count += list_outputs(campaign, false, inputs + count);
    pipe_free(fit);
    Text *const command = pipe_add_stage(fit, "");
    design_print_fit(&campaign->design, &engine->stages, command);
    text_printf(command, "%s", options);
    engine->spent += WORK_OF_FIT;
    if (!runner_filter(engine->runner, fit, inputs, count))
        return false;
    messages_collect(&fit->messages, &average.messages);
    return true;
}

static bool check_fit(const Campaign *campaign, Pipe *fit)
{
    const Theory *const theory = &campaign->design.theory;
    RowCensus census = {.expected = {.theory = *theory}, .only_theory = true};
    if (!census_take(&fit->output, "the fit's output", &census))
        return order_refuse(fit, "this wrote no sound table");
    return order_check(&(RunOrder){.ensemble = census.expected}, fit, &census.found, 0);
}

bool campaign_fit(Campaign *campaign, const char *options, Pipe *fit)
{
    const bool was_stopped = signals_stop();
    bool has_run = run_fit(campaign, options, fit);
    /* A signal also kills a running fit. Run it again, so that the user gets the best result so
     * far. */
    if (!has_run && !was_stopped && signals_stop())
        has_run = run_fit(campaign, options, fit);
    if (!has_run)
        return false;
    if (pipe_succeeded(fit))
        return check_fit(campaign, fit);
    return fit->status[0] == EXIT_BAD_DATA || pipe_report_failure(fit);
}

void campaign_collect_messages(const Campaign *campaign, Text *messages)
{
    const Journal *const journal = &campaign->journal;
    for (const Run *run = journal->runs; run < journal->runs + journal->count; run++)
        if (campaign_uses(campaign, run))
            messages_collect(messages, &run->messages);
    messages_collect(messages, &campaign->fit.messages);
}

static void print_runs(const Campaign *campaign, bool averaged_first, Text *commands)
{
    const Journal *const journal = &campaign->journal;
    for (const Run *run = journal->runs; run < journal->runs + journal->count; run++)
        if (campaign_uses(campaign, run) && is_averaged_first(campaign, run) == averaged_first)
            text_printf(commands, "%s; ", run->command.data);
}

void campaign_describe(const Campaign *campaign, Text *pipe)
{
    CLEANUP(text_free) Text plain = {0};
    print_runs(campaign, true, &plain);
    text_printf(pipe, "{ ");
    if (plain.length > 0) {
        text_printf(pipe, "{ %s} | ", plain.data);
        print_average(campaign, pipe);
        text_printf(pipe, "; ");
    }
    print_runs(campaign, false, pipe);
    text_printf(pipe, "} | ");
    design_print_fit(&campaign->design, &campaign->engine->stages, pipe);
}
