#include "drive/path_runs.h"

#include <string.h>

#include "analysis/checks/diagnostics.h"
#include "analysis/estimates/direct.h"
#include "base/memory.h"

enum { MEAN, ERROR, TAU, UNSETTLED, NUMBERS };

/* It is linear in the powers of φ, and so are its deviations. They replace the action's. */
static Estimate mean_difference(const FreePath *path, Binned *q)
{
    for (size_t bin = 0; bin < q->bins; bin++) {
        double deviations[OBSERVABLES] = {0};
        for (int i = 0; i < SCALAR_OBSERVABLES; i++)
            deviations[i] = binned_deviations(q, i)[bin];
        const Powers powers = observed_powers(deviations);
        binned_deviations(q, ACTION)[bin] = free_path_difference(path, &powers);
    }
    const Powers means = observed_powers(q->mean);
    q->mean[ACTION] = free_path_difference(path, &means);
    return binned_mean(q, ACTION);
}

bool path_summarise(const void *context, const RunOrder *order, Pipe *pipe, Text *summary)
{
    CLEANUP(sample_set_free) SampleSet set = {0};
    if (!order_take_rows(order, pipe, &set))
        return false;
    const Samples *const samples = set.items;
    CLEANUP(direct_free) Direct direct = direct_estimate(samples, NULL, true);
    const Estimate mean = mean_difference(context, &direct.quantities);
    if (!isfinite(mean.value + mean.error))
        return order_refuse(pipe, "the field does not move in this run");
    Samples as_sampled = *samples;
    as_sampled.weight = NULL;
    CLEANUP(binned_free) Binned columns = samples_bin(&as_sampled);
    CLEANUP(notes_discard) Notes notes = {0};
    if (!direct.identities_hold)
        note_warning(&notes, "%s, on the path: the configurations do not follow the action",
                     ensemble_label(&order->ensemble).text);
    diagnostics_warn(&notes, &as_sampled, &columns, false);
    const Observable size = observable_of_size(theory_components(&samples->ensemble.theory));
    const double tau = fmax(binned_tau(&columns, samples_find(samples, observable_name(size))),
                            binned_tau(&columns, samples_find(samples, "phi2")));
    text_printf(summary, "%.17g\t%.17g\t%.6g\t%zu\t\n%s", mean.value, mean.error, tau,
                notes.unsettled, text_string(&notes.unfiled));
    return true;
}

/* To be freed; empty if it cannot be read. */
static char *summary_of(const Run *run)
{
    const size_t size = run->output.end - run->output.start;
    char *const text = allocate(size + 1, 1);
    if (!spool_read(run->output.spool, run->output.start, text, size))
        *text = '\0';
    return text;
}

/* Runs are weighted by their lengths, so that none gains by an error that is small by chance. */
NodeRuns path_runs_of(const Journal *journal, const RunKind *kind)
{
    NodeRuns runs = {.mean = {0, 0}};
    for (const Run *run = journal->runs; run < journal->runs + journal->count; run++) {
        if (run->is_superseded || !run_kinds_equal(&run->plan.kind, kind))
            continue;
        SCOPED char *summary = summary_of(run);
        char *rest = summary;
        double number[NUMBERS];
        if (!journal_take_numbers(&rest, number, NUMBERS))
            continue;
        const double updates = (double)(run->plan.rows * run->plan.every);
        runs.mean.value += updates * number[MEAN];
        runs.mean.error = hypot(runs.mean.error, updates * number[ERROR]);
        runs.rows += (double)run->plan.rows;
        runs.updates += updates;
        runs.work += run->work;
        /* Rows that are nearly independent show only that τ is less than the updates between them.
         */
        runs.tau = fmax(0.5, (number[TAU] - 0.5) * (double)run->plan.every + 0.5);
        runs.is_unsettled = runs.is_unsettled || number[UNSETTLED] > 0;
    }
    runs.mean = (Estimate){runs.mean.value / runs.updates, runs.mean.error / runs.updates};
    return runs;
}

void path_report(const Journal *journal, Notes *notes)
{
    CLEANUP(text_free) Text messages = {0};
    for (const Run *run = journal->runs; run < journal->runs + journal->count; run++) {
        if (run->is_superseded)
            continue;
        messages_collect(&messages, &run->messages);
        SCOPED char *summary = summary_of(run);
        char *rest = summary;
        strsep(&rest, "\n");
        for (const char *line; (line = strsep(&rest, "\n")) && strchr(line, ' ');)
            note_warning(notes, "%s", strchr(line, ' ') + 1);
    }
    messages_show(&messages);
}
