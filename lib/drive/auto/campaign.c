#include "drive/auto/campaign.h"

#include <string.h>

#include "analysis/identities.h"
#include "analysis/wells.h"
#include "base/memory.h"
#include "base/signals.h"
#include "drive/auto/journal.h"

enum { SMALL_SHARE = 8 };

bool messages_show_doubt(const Text *messages)
{
    static const char *const doubts[] = {"too short", "R-hat", "round trips ("};
    for (int i = 0; i < LENGTH(doubts); i++)
        if (strstr(text_string(messages), doubts[i]))
            return true;
    return false;
}

void messages_relay(const Text *messages)
{
    progress_clear();
    fputs(text_string(messages), stderr);
}

static void show_progress(const Campaign *campaign)
{
    progress_show(campaign->progress, theory_label(&campaign->design.theory).text,
                  campaign->foreseen > 0 ? campaign->spent / campaign->foreseen : 0);
}

static bool explain_failure(const char *command, const Text *messages)
{
    if (signals_stop())
        return fail("stopped by a signal before there was a result");
    messages_relay(messages);
    return fail("this failed: %s", command);
}

bool campaign_start(Campaign *campaign, bool wants_barrier, bool wants_curve)
{
    CLEANUP(text_free) Text command = {0};
    CLEANUP(text_free) Text messages = {0};
    CLEANUP(capture_close) Capture rows;
    campaign->spent = design_pilot(&campaign->design,
                                   design_seed(campaign->seed, campaign->run_count++), &command);
    show_progress(campaign);
    if (!capture_open(&rows, NULL, 0))
        return false;
    if (!capture_run(&rows, command.data, &messages))
        return explain_failure(command.data, &messages);
    char *path = capture_rewind(&rows);
    CLEANUP(table_reader_close) TableReader table;
    table_reader_open(&table, (FileList){&path, 1}, NULL);
    CLEANUP(sample_set_free) SampleSet set = {0};
    if (!samples_read(&table, 0, &set))
        return false;
    if (set.count != 1 || !identities_are_measured(set.items) ||
        !theory_equal(&set.items->ensemble.theory, &campaign->design.theory) ||
        !(wells_magnitude(set.items).error > 0))
        return fail("this must write measure's rows of the theory that it names: %s", command.data);
    design_choose(&campaign->design, set.items, wants_barrier, wants_curve);
    return !campaign->folder || journal_read(campaign);
}

static void round_free(Round *round)
{
    capture_close(&round->rows);
    text_free(&round->commands);
    text_free(&round->warnings);
    *round = (Round){0};
}

void campaign_free(Campaign *campaign)
{
    for (int i = 0; i < MAX_ROUNDS; i++)
        round_free(&campaign->rounds[i]);
}

bool campaign_add_round(Campaign *campaign, const Plan *plan)
{
    const int index = campaign->round_count;
    Round *const round = &campaign->rounds[index];
    if (!journal_open_round(campaign, index, 0))
        return false;
    for (int run = 0; run < plan->runs && !signals_stop(); run++) {
        CLEANUP(text_free) Text command = {0};
        CLEANUP(text_free) Text messages = {0};
        design_run(&campaign->design, plan, design_seed(campaign->seed, campaign->run_count),
                   &command);
        show_progress(campaign);
        if (!capture_run(&round->rows, command.data, &messages))
            return signals_stop() || explain_failure(command.data, &messages);
        campaign->round_count = index + 1;
        campaign->run_count++;
        campaign->spent += plan->work + plan->overhead;
        round->work += plan->work;
        round->is_doubtful = round->is_doubtful || messages_show_doubt(&messages);
        text_printf(&round->commands, "%s; ", command.data);
        for (char *rest = messages.data, *line; (line = strsep(&rest, "\n"));)
            if (strstr(line, "warning") && !strstr(line, "not settled")) /* which costs only time */
                text_printf(&round->warnings, "%s\n", line);
        if (campaign->folder && !journal_add(campaign, plan->work, command.data))
            return false;
    }
    return true;
}

bool campaign_uses(const Campaign *campaign, int index)
{
    const Round *const round = &campaign->rounds[index];
    for (const Round *later = round + 1; later < campaign->rounds + campaign->round_count; later++)
        if (later->work >= (round->is_doubtful ? 2 : SMALL_SHARE) * round->work)
            return false;
    return true;
}

double campaign_work(const Campaign *campaign)
{
    double work = 0;
    for (int i = 0; i < campaign->round_count; i++)
        work += campaign_uses(campaign, i) ? campaign->rounds[i].work : 0;
    return work;
}

bool campaign_fit(Campaign *campaign, const char *options, Capture *table, Text *messages)
{
    CLEANUP(text_free) Text command = {0};
    text_printf(&command, "cat");
    for (int i = 0; i < campaign->round_count; i++)
        if (campaign_uses(campaign, i))
            text_printf(&command, " %s", capture_rewind(&campaign->rounds[i].rows));
    text_printf(&command, " | ");
    design_fit(&campaign->design, &command);
    text_printf(&command, " %s", options);
    const bool was_stopped = signals_stop();
    /* A request to stop kills a fit, which is then wanted more than ever. */
    return capture_run(table, command.data, messages) ||
           (!was_stopped && signals_stop() && capture_run(table, command.data, messages));
}

void campaign_pipe(const Campaign *campaign, Text *pipe)
{
    text_printf(pipe, "{ ");
    for (int i = 0; i < campaign->round_count; i++)
        if (campaign_uses(campaign, i))
            text_printf(pipe, "%s", campaign->rounds[i].commands.data);
    text_printf(pipe, "} | ");
    design_fit(&campaign->design, pipe);
}
