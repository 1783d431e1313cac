#include "judge/verdict.h"

#include <stdlib.h>

#include "analysis/checks/diagnostics.h"
#include "analysis/checks/wild_rows.h"
#include "base/memory.h"
#include "base/number.h"
#include "stats/weights.h"

/* Errors that cannot be trusted are seldom too small by more than this factor, so a difference of
 * this many tolerances fails the samples all the same. */
#define BEYOND_DOUBT 2.0

#define HARMLESS_REPEATS 0.8 /* the share of their number that the rows must still be worth */

enum { MOST_NAMED = 3 };

const char *outcome_name(Outcome outcome)
{
    return (const char *[]){"PASS", "FAIL", "UNDECIDED"}[outcome];
}

/* Starts the next clause of a list. */
static Text *next(Text *clauses)
{
    text_printf(clauses, "%s", clauses->length ? "; " : "");
    return clauses;
}

static void check_run(const char *whose, const Draws *draws, Notes *notes, Text *caveats)
{
    Samples observed = *draws->distinct.items;
    observed.columns = draws->observables;
    if (observed.rows < FEWEST_EFFECTIVE_ROWS) {
        text_printf(next(caveats), "%s too few distinct fields", whose);
        return;
    }
    const RunFaults faults = diagnostics_warn_unweighted(notes, &observed, false);
    if (faults.unmixed)
        text_printf(next(caveats), "%s a drift, or chains that disagree", whose);
    else if (faults.too_short)
        text_printf(next(caveats), "%s too short a run for the autocorrelation time", whose);
    /* The rare rejections of a sound chain can pass for a heavy tail, but they cost it little. */
    const double effective = weights_effective_rows(observed.weight, observed.rows);
    const bool repeats_matter = effective < HARMLESS_REPEATS * (double)observed.rows;
    if ((observed.is_weighted || repeats_matter) &&
        weights_are_uneven(&observed.chains, observed.weight))
        text_printf(next(caveats), "%s %s, which leaves the worth of %.0f samples", whose,
                    observed.is_weighted ? "weights that are too uneven"
                                         : "a few fields that repeat too often",
                    effective);
}

/* A model with less than one effective sample in as many draws would never produce some of these.
 */
static bool lacks_mode(const Draws *samples, const ModelWeights *model)
{
    return samples->is_reverse && model->ess * (double)samples->total < 1;
}

static void check_reverse_test(const Draws *samples, const ModelWeights *model, Text *caveats)
{
    if (model->is_uneven || model->ess * (double)samples->total < FEWEST_EFFECTIVE_ROWS)
        text_printf(next(caveats), "the model's weights are too uneven on these samples");
}

static int compare_excesses(const void *first, const void *second)
{
    const double a = test_excess(first), b = test_excess(second);
    return (a < b) - (a > b);
}

/* Names the largest differences, down to `least` tolerances. */
static void list_differences(const Test *ranked, double least, Text *clauses)
{
    for (const Test *test = ranked; test < ranked + MOST_NAMED && test_excess(test) > least;
         test++) {
        text_printf(next(clauses), "%s is off by %.1f sigma", test->name.text, test->sigmas);
        if (test->reference.error > 0)
            text_printf(clauses, " (%.4g for %.4g)", test->value.value,
                        fabs(test->reference.value) < 1e-12 ? 0 : test->reference.value);
    }
}

static double percent(const Comparison *comparison, const char *name)
{
    const Test *const test = comparison_find(comparison, name);
    return number_two_digits_up(100 * test->bound / fabs(test->reference.value));
}

static void state_bounds(const Comparison *comparison, Text *sentence)
{
    text_printf(
        sentence,
        "the samples agree with the action in %zu tests. With 95%% confidence, phi2 is right to "
        "%g%%, chi to %g%%, and the propagator at each momentum to %g%%",
        (size_t)comparison->count - 1 + comparison->modes, percent(comparison, "phi2"),
        percent(comparison, "chi"), number_two_digits_up(100 * comparison->propagator_bound));
}

static void state_model(const Comparison *comparison, const ModelWeights *model, bool is_trusted,
                        Text *sentence)
{
    const Test *const test = comparison_find(comparison, "log_z");
    char theirs[NUMBER_SIZE], ours[NUMBER_SIZE];
    number_format_estimate(theirs, test->value.value,
                           fmax(test->value.error, test->reference.error / 10));
    number_format_estimate(ours, test->reference.value, test->reference.error);
    text_printf(sentence, " The model has ess %.3g and log_z %s, where the action has %s%s.",
                model->ess, theirs, ours,
                is_trusted && test_excess(test) > 1
                    ? "; so it lacks a mode, or its density is not normalised"
                    : "");
}

Verdict verdict_reach(const Draws *samples, const Draws *reference, const Comparison *comparison,
                      const ModelWeights *model, Notes *notes)
{
    const Samples *const distinct = samples->distinct.items;
    CLEANUP(text_free) Text caveats = {0};
    CLEANUP(text_free) Text faults = {0};
    CLEANUP(wild_rows_free) WildRows wild = wild_rows_find(distinct, NULL);
    check_run("the samples have", samples, notes, &caveats);
    check_run("the reference has", reference, notes, &caveats);
    const bool misses_mode = model && lacks_mode(samples, model);
    if (misses_mode)
        text_printf(
            &faults,
            "the model lacks a mode: it gives some samples of the action almost no density");
    else if (model && samples->is_reverse)
        check_reverse_test(samples, model, &caveats);
    if (wild.count)
        text_printf(next(&faults), "%zu samples are far from any that the action gives (%s)",
                    wild.count, wild.names.data);
    Comparison ranked = *comparison;
    qsort(ranked.test, (size_t)ranked.count, sizeof *ranked.test, compare_excesses);
    const double excess = test_excess(ranked.test);
    /* Where the errors are in doubt, so is the tolerance, and the reader should see the largest. */
    list_differences(ranked.test, caveats.length ? 0 : 1, &faults);

    /* A few large weights, which are a doubt already, may belong to fields far from the others. */
    const bool is_certain =
        misses_mode || excess > BEYOND_DOUBT || (wild.count && !distinct->is_weighted);
    Verdict verdict = {is_certain       ? VERDICT_FAIL
                       : caveats.length ? VERDICT_UNDECIDED
                       : faults.length  ? VERDICT_FAIL
                                        : VERDICT_PASS,
                       {0}};
    Text *const sentence = &verdict.sentence;
    text_printf(sentence, "%s: ", outcome_name(verdict.outcome));
    if (verdict.outcome == VERDICT_PASS)
        state_bounds(comparison, sentence);
    else
        text_printf(sentence, "%s", faults.data);
    if (caveats.length)
        text_printf(sentence, ". The errors cannot be trusted, since %s", caveats.data);
    text_printf(sentence, ".");
    if (distinct->rows < samples->total)
        text_printf(sentence, " Of the %zu samples, %zu are distinct.", samples->total,
                    distinct->rows);
    if (model)
        state_model(comparison, model, !caveats.length, sentence);
    return verdict;
}
