#include "drive/auto/campaign.h"

#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "base/signals.h"
#include "drive/auto/journal.h"
#include "lattice/label.h"
#include "run/census.h"

typedef struct {
    Campaign *campaign;
    RunOrder order;
} Pilot;

/* A round while its pipes run. They come one run after another. */
typedef struct {
    Campaign *campaign;
    const Plan *plan;
    Round *round;
    uint64_t first_run;
    uint64_t whole_size; /* of its rows, up to the last run that has all its ensembles */
    size_t pipes;
} OpenRound;

static void show_progress(const Campaign *campaign)
{
    progress_show(campaign->progress, theory_label(&campaign->design.theory).text,
                  campaign->foreseen > 0 ? campaign->spent / campaign->foreseen : 0);
}

static void make_pilot(void *context, size_t index, Pipe *pipe)
{
    Pilot *const pilot = context;
    pilot->order = design_pilot(&pilot->campaign->design, pilot->order.configs,
                                order_seed(pilot->campaign->seed, index), pipe);
    show_progress(pilot->campaign);
}

static bool take_pilot(void *context, size_t index, Pipe *pipe)
{
    (void)index;
    Pilot *const pilot = context;
    return order_take_rows(&pilot->order, pipe, &pilot->campaign->pilot) &&
           (wells_magnitude(pilot->campaign->pilot.items).width > 0 ||
            order_refuse(pipe, "the field does not move in this run"));
}

bool campaign_run_pilot(Campaign *campaign, uint64_t configs)
{
    Pilot pilot = {campaign, .order.configs = configs};
    SampleSet earlier = campaign->pilot;
    campaign->pilot = (SampleSet){0};
    const bool ok =
        runner_run_batch(campaign->runner, &(PipeBatch){1, make_pilot, take_pilot, &pilot});
    sample_set_free(ok ? &earlier : &campaign->pilot);
    campaign->pilot = ok ? campaign->pilot : earlier;
    campaign->spent += design_cluster_work(&campaign->design.theory, (double)pilot.order.configs);
    return ok;
}

bool campaign_start(Campaign *campaign, const Goal *goal)
{
    if (!design_is_fitted(&campaign->design))
        return !campaign->folder || journal_open(campaign, goal);
    if (!campaign_run_pilot(campaign, 0))
        return signals_stop() && fail("stopped by a signal before there was a result");
    campaign->run_count = 1;
    Design *const design = &campaign->design;
    const Phase phase =
        design->phase == PHASE_AUTO ? phase_of_rows(campaign->pilot.items) : design->phase;
    campaign->survey = survey_of(campaign->pilot.items, phase);
    if (!campaign->survey.has_close_rivals) /* of which the pilot has seen only one */
        design->phase = phase;
    choice_make(&campaign->survey, goal, design);
    return !campaign->folder || journal_open(campaign, goal);
}

void campaign_free(Campaign *campaign)
{
    for (Round *round = campaign->rounds; round < campaign->rounds + MAX_ROUNDS; round++) {
        spool_close(&round->rows);
        text_free(&round->commands);
        text_free(&round->messages);
    }
    sample_set_free(&campaign->pilot);
    if (campaign->journal)
        fclose(campaign->journal);
}

static RunOrder order_of(const OpenRound *open, size_t index)
{
    const Design *const design = &open->campaign->design;
    const size_t ensembles = (size_t)design_ensembles(design);
    return design_order(design, open->plan,
                        order_seed(open->campaign->seed, open->first_run + index / ensembles),
                        (int)(index % ensembles));
}

static void make_run(void *context, size_t index, Pipe *pipe)
{
    const OpenRound *const open = context;
    const RunOrder order = order_of(open, index);
    CLEANUP(text_free) Text threads = {0};
    runner_share_threads(open->campaign->runner, open->pipes, &threads);
    design_pipe(&open->campaign->design, open->plan, &order, text_string(&threads), pipe);
    show_progress(open->campaign);
}

/* A row of `average` counts for its n configurations; but somebody else's may skip some. */
static bool check_rows(const OpenRound *open, const RunOrder *order, Pipe *pipe)
{
    const Design *const design = &open->campaign->design;
    RowCensus census = {.expected = order->ensemble};
    if (!census_take(&pipe->output, "a pipe's output", &census))
        return order_refuse(pipe, "this wrote no sound table");
    open->round->is_unsettled = open->round->is_unsettled || census.is_unsettled;
    const double configs = !design_is_averaged(design) ? census.rows
                           : design->stages->average   ? INFINITY
                                                       : census.configs;
    return order_check(order, pipe, &census.found, configs) &&
           (census.is_weighted || !design_is_multicanonical(design) ||
            order_refuse(pipe, "this gave rows without weights"));
}

static bool close_run(OpenRound *open)
{
    Campaign *const campaign = open->campaign;
    CLEANUP(text_free) Text command = {0};
    design_describe_run(&campaign->design, open->plan,
                        order_seed(campaign->seed, campaign->run_count++), &command);
    campaign->round_count = (int)(open->round - campaign->rounds) + 1;
    open->round->work += open->plan->work;
    open->whole_size = open->round->rows.size;
    text_printf(&open->round->commands, "%s; ", command.data);
    campaign->spent += open->plan->work + open->plan->overhead;
    return !campaign->folder || journal_add(campaign, open->plan->work, command.data);
}

static bool take_run(void *context, size_t index, Pipe *pipe)
{
    OpenRound *const open = context;
    const RunOrder order = order_of(open, index);
    messages_collect(&open->round->messages, &pipe->messages);
    return check_rows(open, &order, pipe) && spool_copy(&open->round->rows, &pipe->output) &&
           ((index + 1) % (size_t)design_ensembles(&open->campaign->design) != 0 ||
            close_run(open));
}

bool campaign_add_round(Campaign *campaign, const Plan *plan)
{
    if (campaign->folder && !journal_open_round(campaign, campaign->round_count, 0))
        return false;
    OpenRound open = {campaign, plan, &campaign->rounds[campaign->round_count], campaign->run_count,
                      .pipes = (size_t)plan->runs * (size_t)design_ensembles(&campaign->design)};
    const double seconds = runner_cpu_seconds(campaign->runner), spent = campaign->spent;
    const bool ok =
        runner_run_batch(campaign->runner, &(PipeBatch){open.pipes, make_run, take_run, &open});
    if (ok)
        campaign->pace =
            (runner_cpu_seconds(campaign->runner) - seconds) / (campaign->spent - spent);
    open.round->rows.size = open.whole_size;
    return ok || signals_stop();
}

static bool run_fit(Campaign *campaign, const char *options, Pipe *fit)
{
    Spool *inputs[MAX_ROUNDS];
    int count = 0;
    for (int i = 0; i < campaign->round_count; i++)
        if (campaign_uses(campaign, i))
            inputs[count++] = &campaign->rounds[i].rows;
    pipe_free(fit);
    Text *const command = pipe_add_stage(fit, "");
    design_fit(&campaign->design, command);
    text_printf(command, "%s", options);
    return runner_filter(campaign->runner, fit, inputs, count);
}

static bool check_fit(const Campaign *campaign, Pipe *fit)
{
    RowCensus census = {.expected = {campaign->design.theory, .source = campaign->design.source},
                        .only_theory = !design_is_fitted(&campaign->design)};
    return census_take(&fit->output, "the fit's output", &census)
               ? census.only_theory ||
                     order_check(&(RunOrder){.ensemble = census.expected}, fit, &census.found, 0)
               : order_refuse(fit, "this wrote no sound table");
}

bool campaign_fit(Campaign *campaign, const char *options, Pipe *fit)
{
    const bool was_stopped = signals_stop();
    /* A request to stop kills a fit, which is then wanted more than ever. */
    if (!run_fit(campaign, options, fit) &&
        (was_stopped || !signals_stop() || !run_fit(campaign, options, fit)))
        return false;
    return pipe_succeeded(fit) ? check_fit(campaign, fit)
                               : fit->status[0] == EXIT_BAD_DATA || pipe_report_failure(fit);
}

void campaign_collect_messages(const Campaign *campaign, Text *messages)
{
    for (int round = 0; round < campaign->round_count; round++)
        if (campaign_uses(campaign, round))
            messages_collect(messages, &campaign->rounds[round].messages);
}

void campaign_describe(const Campaign *campaign, Text *pipe)
{
    text_printf(pipe, "{ ");
    for (int i = 0; i < campaign->round_count; i++)
        if (campaign_uses(campaign, i))
            text_printf(pipe, "%s", campaign->rounds[i].commands.data);
    text_printf(pipe, "} | ");
    design_fit(&campaign->design, pipe);
}
