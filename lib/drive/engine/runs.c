/* From demands to runs, and from their pipes into the journals. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/signals.h"
#include "drive/engine/engine.h"
#include "run/census.h"

#define LONGEST_RUN 10.0 /* in work, which is what an interruption loses */
enum {
    OVERHEADS_PER_RUN = 15
};                        /* a run is at least this many thermalisations long, if it is cut */
enum { ROWS_UNIT = 200 }; /* lengths are round numbers, which every count of chains divides */
enum { MOST_SKIPPED = 64 };
enum { FEWEST_THINNED_ROWS = 2000 }; /* with fewer, errors and warnings are rough */

void option_engine(Command *command, Engine *engine, const char *budget_help)
{
    engine->seed = 1;
    option_number(command, "budget SECONDS", &engine->budget, 0.01, 1e7, budget_help);
    option_count(command, "seed N", &engine->seed, 0, "the seed, which fixes the table (1)");
    option_text(command, "keep DIR", &engine->folder,
                "keep the runs in this folder, and go on from any that it has")
        ->unrecorded = true;
    option_flag(command, "pipe", &engine->prints_pipe,
                "print on standard error a plain pipe that makes the same runs")
        ->unrecorded = true;
    option_flag(command, "quiet,q", &engine->quiet,
                "leave out the forecast of the cost, and the progress unless it is on a terminal")
        ->unrecorded = true;
    option_runner(command, engine->runner);
}

void engine_begin(Engine *engine, Label label)
{
    engine->label = label;
    engine->spent = engine->foreseen = 0;
}

bool engine_open_journal(const Engine *engine, const char *name, Journal *journal)
{
    journal->stages = &engine->stages;
    journal->seed = engine->seed;
    return !engine->folder || journal_open(journal, engine->folder, name);
}

/* Skipping configurations pays where measuring costs more than generating. We take correlations to
 * fall exponentially. Another's generator need not know --every, unless it is multicanonical. */
static uint64_t best_skip(const Engine *engine, const RunKind *kind, double tau)
{
    if (stages_other_generator(&engine->stages, kind) && kind->flatten == FLATTEN_NOTHING)
        return 1;
    const Price price = price_of(kind);
    const double correlation = fmax(0, (2 * tau - 1) / (2 * tau + 1));
    double least = INFINITY;
    uint64_t best = 1;
    for (uint64_t every = 1; every <= MOST_SKIPPED; every++) {
        const double rest = pow(correlation, (double)every),
                     cost = ((double)every * price.update + price.row) * (1 + rest) / (1 - rest);
        if (cost < least) {
            least = cost;
            best = every;
        }
    }
    return best;
}

static double work_of_row(const RunKind *kind, uint64_t every)
{
    const Price price = price_of(kind);
    const double learning = kind->flatten == FLATTEN_NOTHING ? 0 : 1.0 / LEARNING_SHARE;
    return (double)every * price.update * (1 + learning) + price.row;
}

double engine_work_of_update(const Engine *engine, const RunKind *kind, double tau)
{
    const uint64_t every = best_skip(engine, kind, tau);
    return work_of_row(kind, every) / (double)every;
}

/* Each multicanonical run learns its own bias, so there are few. */
static double count_runs(const RunKind *kind, double rows, double work)
{
    if (kind->flatten != FLATTEN_NOTHING)
        return work > LONGEST_RUN ? 2 : 1;
    return ceil(fmax(rows / most_rows_held(kind),
                     work / fmax(LONGEST_RUN, OVERHEADS_PER_RUN * price_of(kind).run)));
}

void engine_order(Engine *engine, Journal *journal, const Demand *demand)
{
    const RunKind *const kind = &demand->kind;
    double every = fmin((double)best_skip(engine, kind, demand->tau),
                        fmax(1, floor(demand->updates / FEWEST_THINNED_ROWS)));
    if (kind->keep == KEEP_ROWS && !kind->ensemble.constrained) /* the fit must hold them all */
        every = fmax(every, ceil(demand->updates / most_rows_held(kind)));
    const double rows = fmax(FEWEST_ROWS_OF_RUN, demand->updates / every),
                 each = work_of_row(kind, (uint64_t)every),
                 runs = count_runs(kind, rows, rows * each),
                 length = ROWS_UNIT * ceil(rows / runs / ROWS_UNIT - 1e-9);
    for (int i = 0; i < (int)runs; i++) {
        const RunPlan plan = {.kind = *kind,
                              .rows = (uint64_t)length,
                              .seed =
                                  order_seed(journal->seed, journal->count + journal->pending++),
                              .every = (uint64_t)every};
        engine->orders = grow(engine->orders, engine->order_count, sizeof *engine->orders);
        engine->orders[engine->order_count++] = (Order){journal,
                                                        {.plan = plan,
                                                         .round = journal->rounds + 1,
                                                         .work = length * each,
                                                         .replaces = demand->replaces}};
    }
}

static void show_progress(Engine *engine)
{
    const double share = engine->foreseen > 0 ? fmin(1, engine->spent / engine->foreseen) : 0;
    progress_show(&engine->progress, engine->label.text, share);
    if (!engine->quiet)
        progress_log(&engine->progress, engine->label.text, share);
}

static void make_pipe(void *context, size_t index, Pipe *pipe)
{
    Engine *const engine = context;
    CLEANUP(text_free) Text threads = {0};
    runner_share_threads(engine->runner, engine->order_count, &threads);
    stages_make_pipe(&engine->stages, &engine->orders[index].run.plan, text_string(&threads), pipe);
    show_progress(engine);
}

/* A row of `average` counts for its n configurations; but somebody else's may skip some. */
static bool check_rows(const Engine *engine, const RunOrder *order, Pipe *pipe, Run *run)
{
    const RunKind *const kind = &run->plan.kind;
    RowCensus census = {.expected = order->ensemble};
    if (!census_take(&pipe->output, "a pipe's output", &census))
        return order_refuse(pipe, "this wrote no sound table");
    run->is_unsettled = census.is_unsettled;
    double configs = census.rows;
    if (kind->keep == KEEP_AVERAGE)
        configs = engine->stages.average ? INFINITY : census.configs;
    return order_check(order, pipe, &census.found, configs) &&
           (census.is_weighted || kind->flatten == FLATTEN_NOTHING ||
            order_refuse(pipe, "this gave rows without weights"));
}

static bool summarise(const Journal *journal, const RunOrder *order, Pipe *pipe)
{
    CLEANUP(text_free) Text summary = {0};
    if (!journal->summarise(journal->context, order, pipe, &summary))
        return false;
    spool_close(&pipe->output);
    return spool_append(&pipe->output, summary.data, summary.length);
}

static bool take_run(void *context, size_t index, Pipe *pipe)
{
    Engine *const engine = context;
    Journal *const journal = engine->orders[index].journal;
    Run *const run = &engine->orders[index].run;
    const RunPlan *const plan = &run->plan;
    const RunOrder order = {plan->kind.ensemble, plan->rows, plan->seed};
    if (plan->kind.keep == KEEP_SUMMARY ? !summarise(journal, &order, pipe)
                                        : !check_rows(engine, &order, pipe, run))
        return false;
    CLEANUP(pipe_free) Pipe plain = {0};
    stages_make_pipe(&engine->stages, plan, "", &plain);
    pipe_describe(&plain, &run->command);
    messages_collect(&run->messages, &pipe->messages);
    engine->spent += run->work + price_of(&plan->kind).run;
    show_progress(engine);
    return journal_add(journal, run, &pipe->output);
}

bool engine_make_runs(Engine *engine)
{
    const double seconds = runner_cpu_seconds(engine->runner), spent = engine->spent;
    const bool ok = runner_run_batch(
        engine->runner, &(PipeBatch){engine->order_count, make_pipe, take_run, engine});
    if (ok && !isnan(seconds)) {
        engine->timed_seconds += runner_cpu_seconds(engine->runner) - seconds;
        engine->timed_work += engine->spent - spent;
    }
    for (Order *order = engine->orders; order < engine->orders + engine->order_count; order++) {
        if (--order->journal->pending == 0)
            journal_supersede(order->journal);
        text_free(&order->run.command);
        text_free(&order->run.messages);
    }
    free(engine->orders);
    engine->orders = NULL;
    engine->order_count = 0;
    return ok || signals_stop();
}
