#include "drive/auto/refine.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "drive/auto/stopping.h"
#include "lattice/label.h"

#define LARGE_TAIL_SHARE 0.35 /* of the error, from which the list is widened */
#define ROUGHLY_KNOWN 0.3     /* as a relative error */
#define FIRST_SHARE 0.15      /* of the work that is foreseen */
#define COSTLY_OVERHEAD 0.15  /* likewise */

enum { MOST_UNSETTLED_ROUNDS = 4 };

typedef struct {
    Campaign *campaign;
    const Goal *goal;
    Standing standing;
    /* What else the last fit said. */
    Estimate U2, U4, Z;
    double tail_share, unsettled;
    Range wanted;
    int unsettled_rounds; /* those added only since the runs were too short to trust */
    double work;          /* of the next round */
    double cost;          /* foreseen for the whole call, whatever the budget */
} Search;

static bool aims_at_constraint(const Goal *goal)
{
    return goal->wants_wells || !strcmp(goal->column, "barrier");
}

/* Of several wells the roughest counts. One that has no such result, or a 0 by symmetry, does not.
 */
static bool read_aim(Search *search, TableReader *table)
{
    Estimate result = {NAN, NAN}, *const kept = &search->standing.result;
    if (!table_estimate(table, search->goal->column, &result))
        return false;
    const double relative = result.error / fabs(result.value),
                 worst = kept->error / fabs(kept->value);
    if (!search->goal->wants_wells || isnan(worst) || relative > worst)
        *kept = result;
    return true;
}

static bool read_row(Search *search, TableReader *table)
{
    double unsettled = 0;
    const bool ok = table_number(table, table_find(table, "unsettled"), &unsettled);
    search->unsettled += unsettled;
    return ok && read_aim(search, table) && table_estimate(table, "U2", &search->U2) &&
           table_estimate(table, "U4", &search->U4) && table_estimate(table, "Z", &search->Z) &&
           table_number(table, table_find(table, "tail_share"), &search->tail_share) &&
           table_number(table, table_find(table, "cut_share"), &search->standing.cut_share) &&
           table_number(table, table_find(table, "wanted_low"), &search->wanted.low) &&
           table_number(table, table_find(table, "wanted_high"), &search->wanted.high);
}

/* Of a direct design's rows, that of the last source counts. */
static bool read_fit(Search *search, Pipe *fit)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&fit->output), "the fit's output");
    while (table_next(&table) &&
           table_require(&table, "potential", "the fit must write fit-ep's rows"))
        if (!strcmp(table_cell(&table, table_find(&table, "potential")),
                    aims_at_constraint(search->goal) ? "constraint" : "legendre") &&
            !read_row(search, &table))
            return false;
    return !table_failed(&table);
}

static bool refit(Search *search, Pipe *fit)
{
    CLEANUP(text_free) Text options = {0};
    const Design *const design = &search->campaign->design;
    if (search->goal->wants_wells)
        text_printf(&options, " --wells");
    if (!design->stages->fit_ep && design_is_fitted(design) && !aims_at_constraint(search->goal) &&
        strcmp(search->goal->column, "m_pole") != 0)
        text_printf(&options, " --explain %s", search->goal->column);
    search->standing.result = search->U2 = search->U4 = search->Z = (Estimate){NAN, NAN};
    search->wanted = (Range){NAN, NAN};
    search->tail_share = search->unsettled = search->standing.cut_share = 0;
    return campaign_fit(search->campaign, text_string(&options), fit) &&
           (!pipe_succeeded(fit) || read_fit(search, fit));
}

/* The first fit knows the potential's scale better than the pilot did. */
static void revise_design(Search *search)
{
    Survey *const survey = &search->campaign->survey;
    if (!design_is_fitted(&search->campaign->design) || survey->phi0 > 0 ||
        !(search->U4.error < ROUGHLY_KNOWN * search->U4.value) || !(search->U2.value > 0))
        return;
    survey->U4 = search->U4.value;
    choice_revise(survey, search->goal, &search->campaign->design);
}

/* A first round only measures the error, unless thermalising again would cost too much for that. */
static void plan_first_round(Search *search)
{
    const Campaign *const campaign = search->campaign;
    const Design *const design = &campaign->design;
    const double least = design_first_work(design),
                 needed = design->phase == PHASE_BROKEN
                              ? NAN /* droplets defy the forecast */
                              : choice_work(&campaign->survey, search->goal, design);
    const bool is_last = design_plan(design, least).overhead > COSTLY_OVERHEAD * needed &&
                         !design_is_multicanonical(design);
    search->standing.was_planned = is_last && needed < search->goal->budget / 4;
    const double wanted =
        is_last ? needed
                : FIRST_SHARE * (needed > search->goal->budget ? search->goal->budget : needed);
    search->standing.longest_round = design_longest_round(design, campaign->survey.tau);
    search->work = stopping_limit_round(&search->standing,
                                        fmin(fmax(least, wanted), search->goal->budget / 4));
}

/* Sets the next round's work, unless there is to be none. */
static Verdict decide(Search *search)
{
    Campaign *const campaign = search->campaign;
    Round *const last = &campaign->rounds[campaign->round_count - 1];
    const double work = campaign_work(campaign), left = search->goal->budget - campaign->spent;
    last->is_unsettled = last->is_unsettled || search->unsettled > 0;
    Standing *const standing = &search->standing;
    standing->rounds = campaign->round_count;
    standing->work = work;
    standing->longest_round = design_longest_round(&campaign->design, campaign->survey.tau);
    const Verdict verdict = stopping_verdict(standing);
    if (verdict == REACHED && last->is_unsettled &&
        search->unsettled_rounds++ < MOST_UNSETTLED_ROUNDS)
        search->work = CAUTIOUS_GROWTH * work;
    else if (verdict == GOING_ON)
        search->work =
            stopping_plan_round(standing, search->tail_share > LARGE_TAIL_SHARE &&
                                              choice_widen(&campaign->design, search->wanted));
    else
        return verdict;
    const Plan plan = design_plan(&campaign->design, search->work);
    const double total = plan.runs * (plan.work + plan.overhead);
    search->cost = campaign->spent +
                   (standing->was_planned ? total : fmax(total, stopping_work_needed(standing)));
    campaign->foreseen = fmin(search->cost, search->goal->budget);
    if (total > left)
        search->work *= left / total;
    if (!signals_stop() && campaign->round_count < MAX_ROUNDS &&
        search->work >= LEAST_GROWTH * work / 2)
        return GOING_ON;
    return stopping_last_verdict(standing, signals_stop());
}

static Text describe(const Search *search)
{
    char result[NUMBER_SIZE];
    number_format_estimate(result, search->standing.result.value, search->standing.result.error);
    Text text = {0};
    text_printf(&text, "%s: %s = %s", theory_label(&search->campaign->design.theory).text,
                search->goal->column, result);
    return text;
}

static double seconds_for(const Campaign *campaign, double work)
{
    return number_two_digits_up(campaign->pace > 0 ? campaign->pace * work : work);
}

static void announce_cost(const Search *search)
{
    CLEANUP(text_free) Text state = describe(search);
    const double needed = stopping_work_needed(&search->standing);
    if (stopping_is_about_zero(&search->standing) || !isfinite(needed))
        report("%s so far, from runs of the kind '%s'; that is too rough to foresee the cost, "
               "which the budget limits "
               "to %g CPU seconds",
               state.data, design_name(&search->campaign->design), search->goal->budget);
    else
        report("%s so far, from runs of the kind '%s'; %g%% should take about %g CPU seconds%s",
               state.data, design_name(&search->campaign->design), 100 * search->goal->precision,
               seconds_for(search->campaign, search->cost),
               search->cost > search->goal->budget ? ", which is over the budget" : "");
}

static void explain(const Search *search, Verdict verdict, Notes *notes)
{
    CLEANUP(text_free) Text state = describe(search);
    const Estimate result = search->standing.result;
    const double percent = number_two_digits_up(100 * result.error / fabs(result.value));
    const char *const advice = search->campaign->folder
                                   ? ", less what the kept rows have taken"
                                   : ", and --keep saves the rows for a later call";
    if (verdict == UNDEFINED)
        note_warning(notes, "%s: the fit does not determine it; aim at another column with --of",
                     state.data);
    else if (verdict == ZERO)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s is consistent with zero, and so has no relative precision; aim at another "
                   "column with --of%s",
                   state.data, result.error > 0 ? ", or raise --budget" : "");
    else if (verdict == CUT)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s, to %g%%: the error cannot shrink, since it comes from where the "
                   "shallow well is cut; take a larger lattice, or --phase symmetric",
                   state.data, percent);
    else if (verdict == FULL)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s, to %g%%: one fit can hold no more rows; average the results of several "
                   "values of --seed",
                   state.data, percent);
    else if (verdict == OUT_OF_BUDGET)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s, to %g%%: the budget is spent; --budget %g should reach the precision%s",
                   state.data, percent,
                   number_two_digits_up(fmax(2 * search->goal->budget,
                                             1.5 * stopping_work_needed(&search->standing))),
                   advice);
    else if (verdict == INTERRUPTED)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s, to %g%%: stopped by a signal; the precision should take about %g CPU "
                   "seconds%s",
                   state.data, percent,
                   seconds_for(search->campaign, stopping_work_needed(&search->standing)), advice);
}

bool refine(Campaign *campaign, const Goal *goal, Pipe *fit, Notes *notes)
{
    Search search = {
        campaign, goal,
        .standing = {goal->precision, goal->budget, .was_planned = campaign->round_count > 0}};
    if (campaign->round_count > 0 && !goal->quiet)
        report("%s: going on from the kept rows, which took %g CPU seconds",
               theory_label(&campaign->design.theory).text,
               number_two_digits_up(campaign_work(campaign)));
    if (campaign->round_count == 0)
        plan_first_round(&search);
    Verdict verdict = GOING_ON;
    for (bool is_first = true; verdict == GOING_ON; is_first = false) {
        const Plan plan = design_plan(&campaign->design, search.work);
        const uint64_t runs = campaign->run_count;
        if (search.work > 0 && !campaign_add_round(campaign, &plan))
            return false;
        if (campaign->round_count == 0)
            return fail("stopped by a signal before there was a result");
        if ((is_first || campaign->run_count > runs) && !refit(&search, fit))
            return false;
        verdict = decide(&search);
        if (is_first && verdict == GOING_ON && !goal->quiet)
            announce_cost(&search);
        if (is_first && verdict == GOING_ON && campaign->run_count > runs)
            revise_design(&search);
    }
    if (!pipe_succeeded(fit)) {
        pipe_report_failure(fit);
        return note_failure(notes, "%s: the fit failed",
                            theory_label(&campaign->design.theory).text);
    }
    if (!goal->is_a_step)
        explain(&search, verdict, notes);
    return true;
}
