/* The rounds, and what the user is told of them. */
#include "drive/engine/engine.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"

enum { MOST_ROUNDS = 100, MOST_SETTLING_ROUNDS = 4 };
/* A round may overrun what is left of the budget by this share of the whole. */
#define LEEWAY 0.15
/* The work below which a pace says more of starting programs than of the machine. */
#define SHORT_WORK 0.2

typedef struct {
    Engine *engine;
    const Study *study;
    Stopping stopping;
    /* The further work that the precision should take. */
    double lacking;
    int settling_rounds;
} Pursuit;

static Text describe_result(const Pursuit *pursuit)
{
    const Estimate result = pursuit->stopping.now.result;
    char number[NUMBER_SIZE];
    number_format_estimate(number, result.value + pursuit->study->offset, result.error);
    Text text = {0};
    text_printf(&text, "%s: %s = %s", pursuit->engine->label.text, pursuit->study->column, number);
    return text;
}

static Text describe_error(const Precision *goal, double error, double value)
{
    Text text = {0};
    if (goal->is_absolute)
        text_printf(&text, "an error of %g", number_two_digits_up(error));
    else
        text_printf(&text, "%g%%", number_two_digits_up(100 * error / fabs(value)));
    return text;
}

/* In this machine's CPU seconds, at the pace of the pipes so far. */
static double seconds_for(const Engine *engine, double work)
{
    return number_two_digits_up(work * (engine->timed_seconds + SHORT_WORK) /
                                (engine->timed_work + SHORT_WORK));
}

static void announce_cost(const Pursuit *pursuit)
{
    const Engine *const engine = pursuit->engine;
    const Stopping *const stopping = &pursuit->stopping;
    CLEANUP(text_free) Text state = describe_result(pursuit);
    CLEANUP(text_free) Text runs = pursuit->study->describe_runs(pursuit->study->context);
    CLEANUP(text_free) Text goal = describe_error(&stopping->goal, stopping->goal.precision, 1);
    const double work = engine->spent + fmax(pursuit->lacking, LEAST_GROWTH * stopping->now.work);
    if (stopping_is_about_zero(stopping) || !isfinite(pursuit->lacking))
        report("%s so far, from %s; that is too rough to foresee the cost, which the budget "
               "limits to %g CPU seconds",
               state.data, runs.data, engine->budget);
    else if (stopping->now.floor > stopping_allowed_error(stopping))
        report("%s so far, from %s; %s seems beyond this budget, so the runs go on only while they "
               "shrink the error",
               state.data, runs.data, goal.data);
    else
        report("%s so far, from %s; %s should take about %g CPU seconds%s", state.data, runs.data,
               goal.data, seconds_for(engine, work),
               work > stopping->budget ? ", which is over the budget" : "");
}

static void explain(const Pursuit *pursuit, Decision decision)
{
    const Engine *const engine = pursuit->engine;
    const Assessment *const now = &pursuit->stopping.now;
    Notes *const notes = engine->notes;
    CLEANUP(text_free) Text state = describe_result(pursuit);
    CLEANUP(text_free)
    Text error = describe_error(&pursuit->stopping.goal, now->result.error, now->result.value);
    const double needed = engine->spent + pursuit->lacking;
    const char *const advice = engine->folder ? ", less what the kept rows have taken"
                                              : ", and --keep saves the rows for a later call";
    if (decision == UNDEFINED)
        note_warning(notes, "%s: the fit does not determine it; aim at another column with --of",
                     state.data);
    else if (decision == ZERO)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s is consistent with zero, and so has no relative precision; aim at another "
                   "column with --of%s",
                   state.data, now->result.error > 0 ? ", or raise --budget" : "");
    else if (decision == FLOOR)
        note_doubt(notes, DOUBT_PRECISION, "%s, to %s: the error cannot shrink, since %s",
                   state.data, error.data, pursuit->study->floor_advice);
    else if (decision == FULL)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s, to %s: one fit can hold no more rows; average the results of several "
                   "values of --seed",
                   state.data, error.data);
    else if (decision == OUT_OF_BUDGET)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s, to %s: the budget is spent; --budget %g should reach the precision%s",
                   state.data, error.data,
                   number_two_digits_up(fmax(2 * engine->budget, 1.5 * needed)), advice);
    else if (decision == INTERRUPTED)
        note_doubt(notes, DOUBT_PRECISION,
                   "%s, to %s: stopped by a signal; the precision should take about %g CPU "
                   "seconds%s",
                   state.data, error.data, seconds_for(engine, needed), advice);
}

static double left_of_budget(const Pursuit *pursuit)
{
    return pursuit->stopping.budget - pursuit->engine->spent;
}

static bool can_go_on(const Pursuit *pursuit)
{
    const Stopping *const stopping = &pursuit->stopping;
    const double left = left_of_budget(pursuit);
    return !signals_stop() && stopping->rounds < MOST_ROUNDS &&
           left >= LEAST_GROWTH / 2 * stopping->now.work &&
           left + LEEWAY * stopping->budget >= stopping->now.shortest_round;
}

/* Orders runs in place of those that were too short to trust. False if there are none. */
static bool order_settling(Pursuit *pursuit)
{
    if (!pursuit->stopping.now.is_unsettled || pursuit->settling_rounds++ >= MOST_SETTLING_ROUNDS ||
        signals_stop())
        return false;
    pursuit->study->settle(pursuit->study->context, left_of_budget(pursuit));
    return pursuit->engine->order_count > 0;
}

static bool order_round(Pursuit *pursuit)
{
    Engine *const engine = pursuit->engine;
    Stopping *const stopping = &pursuit->stopping;
    if (stopping->rounds == 1 && !engine->quiet)
        announce_cost(pursuit);
    const double left = left_of_budget(pursuit),
                 wanted = stopping_plan_round(stopping, pursuit->lacking);
    engine->foreseen = engine->spent + fmin(left, fmax(wanted, pursuit->lacking));
    const Round round = {.work = fmin(left, wanted), .aim = stopping_aim(stopping), .left = left};
    return pursuit->study->extend(pursuit->study->context, &round);
}

bool engine_pursue(Engine *engine, const Study *study, Precision goal, double budget,
                   bool is_resumed)
{
    Pursuit pursuit = {.engine = engine,
                       .study = study,
                       .stopping = {.goal = goal, .budget = budget, .was_planned = is_resumed}};
    Stopping *const stopping = &pursuit.stopping;
    for (;;) {
        if (!engine_make_runs(engine) || !study->assess(study->context, &stopping->now))
            return false;
        if (is_resumed && stopping->rounds == 0 && !engine->quiet)
            report("%s: going on from the kept rows, which took %g CPU seconds", engine->label.text,
                   number_two_digits_up(stopping->now.work));
        stopping->rounds++;
        pursuit.lacking = study->work_for(study->context, stopping_aim(stopping));
        Decision decision = stopping_decision(stopping);
        if (decision == REACHED && order_settling(&pursuit))
            continue;
        if (decision == GOING_ON && can_go_on(&pursuit)) {
            if (!order_round(&pursuit))
                return false;
            continue;
        }
        if (decision == GOING_ON)
            decision = stopping_last_decision(stopping, signals_stop());
        explain(&pursuit, decision);
        return true;
    }
}
