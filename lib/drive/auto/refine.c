/* A run that stopped at the first small error would favour errors that are small by chance. So, as
 * in Stein's two-stage sampling, earlier rounds fix the length of the last, and a round that was
 * not planned to be the last must beat the goal by a wide margin. */
#include "drive/auto/refine.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"

#define AIM 0.9          /* of the error allowed */
#define WIDE_MARGIN 0.6  /* the same */
#define MOST_GROWTH 12.0 /* of the work in one round, since longer runs may call for more terms */
#define LEAST_GROWTH 0.4
#define LARGE_TAIL_SHARE 0.35
enum { MOST_FAILED_FITS = 3, MOST_UNSETTLED_ROUNDS = 3, DOUBT_GROWTH = 3 };

/* What a fit says of the goal's column. */
typedef struct {
    Estimate result;
    double tail_share, cut_share;
    Range wanted;
    double unsettled; /* the number of its ensembles that were */
} FitOutcome;

typedef enum { GOING_ON, REACHED, UNDEFINED, ZERO, CUT, OUT_OF_BUDGET, INTERRUPTED } Verdict;

typedef struct {
    Campaign *campaign;
    const Goal *goal;
    FitOutcome outcome;
    bool was_planned;     /* the last round was meant to reach the goal */
    int unsettled_rounds; /* rounds added only since the runs were too short to trust */
    double work;          /* of the next round */
} Search;

static bool aims_at_barrier(const Goal *goal)
{
    return !strcmp(goal->column, "barrier");
}

static bool read_fit(const Goal *goal, Pipe *fit, FitOutcome *outcome)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&fit->output), "the fit's output");
    while (table_next(&table) &&
           table_require(&table, "potential", "the fit must write fit-ep's rows"))
        if (!strcmp(table_cell(&table, table_find(&table, "potential")),
                    aims_at_barrier(goal) ? "constraint" : "legendre"))
            return table_number(&table, table_find(&table, goal->column), &outcome->result.value) &&
                   table_number(&table, table_find_suffixed(&table, goal->column, "_err"),
                                &outcome->result.error) &&
                   table_number(&table, table_find(&table, "unsettled"), &outcome->unsettled) &&
                   table_number(&table, table_find(&table, "tail_share"), &outcome->tail_share) &&
                   table_number(&table, table_find(&table, "cut_share"), &outcome->cut_share) &&
                   table_number(&table, table_find(&table, "wanted_low"), &outcome->wanted.low) &&
                   table_number(&table, table_find(&table, "wanted_high"), &outcome->wanted.high);
    return !table_failed(&table);
}

static bool refit(Search *search, Pipe *fit)
{
    CLEANUP(text_free) Text options = {0};
    if (!search->campaign->design.stages->fit_ep && !aims_at_barrier(search->goal))
        text_printf(&options, " --explain %s", search->goal->column);
    search->outcome = (FitOutcome){{NAN, NAN}, .wanted = {NAN, NAN}};
    return campaign_fit(search->campaign, text_string(&options), fit) &&
           (!pipe_succeeded(fit) || read_fit(search->goal, fit, &search->outcome));
}

static double allowed_error(const Search *search)
{
    return search->goal->precision * fabs(search->outcome.result.value);
}

/* The part of the error that no run shrinks. */
static double error_floor(const Search *search)
{
    return fmax(0, search->outcome.cut_share) * search->outcome.result.error;
}

/* All the work that the goal should take. Where the floor is in the way, that which hides the
 * noise. */
static double work_needed(const Search *search)
{
    const double floor = error_floor(search), aim = AIM * allowed_error(search);
    return campaign_work(search->campaign) *
           (pow(search->outcome.result.error, 2) - floor * floor) /
           fmax(aim * aim - floor * floor, floor * floor / 4);
}

static bool is_about_zero(const Search *search)
{
    return fabs(search->outcome.result.value) <= 2 * search->outcome.result.error;
}

static Verdict judge(const Search *search)
{
    const Estimate result = search->outcome.result;
    const double work = campaign_work(search->campaign), budget = search->goal->budget;
    const bool is_settled = search->campaign->round_count > 1; /* a first round proves little */
    if (isnan(result.value) || isnan(result.error))
        return search->campaign->round_count >= MOST_FAILED_FITS ? UNDEFINED : GOING_ON;
    if (result.value == 0 && result.error == 0)
        return ZERO;
    if (result.error <= allowed_error(search) * (search->was_planned ? 1 : WIDE_MARGIN))
        return REACHED;
    if (is_settled && error_floor(search) > allowed_error(search) &&
        search->outcome.cut_share > 0.85)
        return CUT;
    const double best_error = result.error * sqrt(work / budget),
                 largest = fabs(result.value) + 2 * result.error;
    return is_settled && is_about_zero(search) && work > budget / 30 &&
                   best_error > search->goal->precision * largest
               ? ZERO
               : GOING_ON;
}

static void plan_round(Search *search)
{
    const double work = campaign_work(search->campaign), needed = work_needed(search);
    const bool has_widened = search->outcome.tail_share > LARGE_TAIL_SHARE &&
                             design_widen(&search->campaign->design, search->outcome.wanted);
    search->was_planned = !has_widened && needed <= MOST_GROWTH * work;
    if (has_widened || isnan(needed))
        search->work =
            work * (isnan(needed) ? DOUBT_GROWTH : fmin(DOUBT_GROWTH, fmax(1, needed / work)));
    else if (!search->was_planned)
        search->work = fmin(MOST_GROWTH * work, needed / 5);
    else /* a round so large that the fit leaves out the others must do without them */
        search->work = needed > 8 * work ? needed : fmax(LEAST_GROWTH * work, needed - work);
}

/* Sets the next round's work, unless there is to be none. */
static Verdict decide(Search *search)
{
    Campaign *const campaign = search->campaign;
    Round *const last = &campaign->rounds[campaign->round_count - 1];
    const double work = campaign_work(campaign), left = search->goal->budget - campaign->spent;
    last->is_unsettled = last->is_unsettled || search->outcome.unsettled > 0;
    const Verdict verdict = judge(search);
    if (verdict == REACHED && last->is_unsettled &&
        search->unsettled_rounds++ < MOST_UNSETTLED_ROUNDS)
        search->work = DOUBT_GROWTH * work;
    else if (verdict == GOING_ON)
        plan_round(search);
    else
        return verdict;
    const Plan plan = design_plan(&campaign->design, search->work);
    const double total = plan.runs * (plan.work + plan.overhead);
    campaign->foreseen = campaign->spent +
                         fmin(left, search->was_planned ? total : fmax(total, work_needed(search)));
    if (total > left)
        search->work *= left / total;
    if (!signals_stop() && campaign->round_count < MAX_ROUNDS &&
        search->work >= LEAST_GROWTH * work / 2)
        return GOING_ON;
    return search->outcome.result.error <= allowed_error(search) ? REACHED
           : signals_stop()                                      ? INTERRUPTED
           : isnan(search->outcome.result.value)                 ? UNDEFINED
           : is_about_zero(search)                               ? ZERO
                                                                 : OUT_OF_BUDGET;
}

static Text describe(const Search *search)
{
    char result[NUMBER_SIZE];
    number_format_estimate(result, search->outcome.result.value, search->outcome.result.error);
    Text text = {0};
    text_printf(&text, "%s: %s = %s", theory_label(&search->campaign->design.theory).text,
                search->goal->column, result);
    return text;
}

static void announce_cost(const Search *search)
{
    CLEANUP(text_free) Text state = describe(search);
    const double needed = work_needed(search);
    if (is_about_zero(search) || !isfinite(needed))
        report("%s so far, by %s; that is too rough to foresee the cost, which the budget limits "
               "to %g CPU seconds",
               state.data, design_name(&search->campaign->design), search->goal->budget);
    else
        report("%s so far, by %s; %g%% should take about %g CPU seconds%s", state.data,
               design_name(&search->campaign->design), 100 * search->goal->precision,
               number_two_digits_up(fmax(needed, campaign_work(search->campaign) + search->work)),
               needed > search->goal->budget ? ", which is over the budget" : "");
}

static void explain(const Search *search, Verdict verdict, Notes *notes)
{
    CLEANUP(text_free) Text state = describe(search);
    const Estimate result = search->outcome.result;
    const double percent = number_two_digits_up(100 * result.error / fabs(result.value));
    if (verdict == UNDEFINED)
        note_warning(notes, "%s: the fit does not determine it; aim at another column with --of",
                     state.data);
    else if (verdict == ZERO)
        note_warning(notes,
                     "%s is consistent with zero, and so has no relative precision; aim at another "
                     "column with --of%s",
                     state.data, result.error > 0 ? ", or raise --budget" : "");
    else if (verdict == CUT)
        note_warning(notes,
                     "%s, to %g%%: the error cannot shrink, since it comes from where the "
                     "shallow well is cut; take a larger lattice, or --phase symmetric",
                     state.data, percent);
    else if (verdict == OUT_OF_BUDGET)
        note_warning(
            notes,
            "%s, to %g%%: the budget is spent; --budget %g should reach the precision, "
            "and --keep saves the rows for a later call",
            state.data, percent,
            number_two_digits_up(fmax(2 * search->goal->budget, 1.5 * work_needed(search))));
    else if (verdict == INTERRUPTED)
        note_warning(notes,
                     "%s, to %g%%: stopped by a signal; the precision should take about %g CPU "
                     "seconds, and --keep saves the rows for a later call",
                     state.data, percent, number_two_digits_up(work_needed(search)));
}

bool refine(Campaign *campaign, const Goal *goal, Pipe *fit, Notes *notes)
{
    Search search = {campaign, goal, .was_planned = campaign->round_count > 0};
    if (campaign->round_count == 0)
        search.work = fmin(design_first_work(&campaign->design), goal->budget / 4);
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
    }
    if (!pipe_succeeded(fit)) {
        pipe_report_failure(fit);
        return note_failure(notes, "%s: the fit failed",
                            theory_label(&campaign->design.theory).text);
    }
    explain(&search, verdict, notes);
    return true;
}
