#include "run/orders.h"

#include <inttypes.h>

#include "analysis/checks/identities.h"
#include "base/memory.h"
#include "lattice/label.h"

#define PRINTED_PRECISION 1e-5 /* C's %g keeps six digits */

uint64_t order_seed(uint64_t seed, uint64_t run)
{
    return (seed * 100000 + run) % UINT64_C(999999999999989);
}

void order_print_run(const RunOrder *order, Text *command)
{
    text_printf(command, " -n %" PRIu64 " --seed %" PRIu64, order->configs, order->seed);
}

bool order_ensembles_match(const Ensemble *a, const Ensemble *b)
{
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        const double x = ensemble_get(a, parameter), y = ensemble_get(b, parameter);
        if (!(fabs(x - y) <= PRINTED_PRECISION * fabs(x)) && !(isnan(x) && isnan(y)))
            return false;
    }
    return lattice_equal(&a->theory.lattice, &b->theory.lattice);
}

bool order_refuse(const Pipe *pipe, const char *problem)
{
    CLEANUP(text_free) Text command = {0};
    pipe_describe(pipe, &command);
    return fail("%s: %s", problem, command.data);
}

bool order_check(const RunOrder *order, const Pipe *pipe, const Ensemble *found, double configs)
{
    CLEANUP(text_free) Text problem = {0};
    Ensemble asked = order->ensemble;
    asked.theory.convention = CONVENTION_STANDARD; /* as in the command */
    if (!order_ensembles_match(&asked, found))
        text_printf(&problem, "this gave rows of %s, and not of %s", ensemble_label(found).text,
                    ensemble_label(&asked).text);
    else if (configs < (double)order->configs)
        text_printf(&problem, "this gave only %.0f of the configurations that it was asked for",
                    configs);
    return !problem.length || order_refuse(pipe, problem.data);
}

static bool read_samples(void *set, int descriptor)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, descriptor, "a pipe's output");
    return samples_read(&table, 0, set);
}

static bool check_samples(const RunOrder *order, const Pipe *pipe, const SampleSet *set)
{
    for (const Samples *samples = set->items; samples < set->items + set->count; samples++)
        if (!order_check(order, pipe, &samples->ensemble, (double)samples->rows))
            return false;
    return (set->count == 1 && identities_are_measured(set->items)) ||
           order_refuse(pipe, "this must write measure's rows of one ensemble");
}

bool order_take_rows(const RunOrder *order, Pipe *pipe, SampleSet *set)
{
    return read_samples(set, spool_rewind(&pipe->output))
               ? check_samples(order, pipe, set)
               : order_refuse(pipe, "this wrote no sound table");
}

bool order_run(Runner *runner, const RunOrder *order, Pipe *pipe, SampleSet *set)
{
    return runner_read(runner, pipe, read_samples, set) && check_samples(order, pipe, set);
}
