#include "analysis/reweighting.h"

#include "analysis/averages.h"
#include "base/memory.h"

/* Below these the result rests on a few rows in a tail, and its error is unreliable too. */
#define MIN_OVERLAP 0.05
enum { MIN_EFFECTIVE_ROWS = 100 };

/* The change of S/V on each row, to be freed. */
static double *action_changes(const Samples *samples, const Ensemble *target)
{
    const Ensemble *const from = &samples->ensemble;
    const double *const phibar = samples_observable(samples, PHIBAR);
    const double *const phi2 = samples_observable(samples, PHI2);
    const double *const phi4 = samples_observable(samples, PHI4);
    double *const change = allocate(samples->rows, sizeof *change);
    for (size_t row = 0; row < samples->rows; row++)
        change[row] = (target->theory.m2 - from->theory.m2) / 2 * phi2[row] +
                      (target->theory.lambda - from->theory.lambda) / 24 * phi4[row] -
                      (target->source - from->source) * phibar[row];
    return change;
}

/* Turns changes of S/V into weights, and returns (Σw)²/Σw². */
static double make_weights(double *values, size_t rows, double volume)
{
    double least = INFINITY, sum = 0, squares = 0;
    for (size_t row = 0; row < rows; row++)
        least = fmin(least, values[row]);
    for (size_t row = 0; row < rows; row++) {
        values[row] = exp(-volume * (values[row] - least));
        sum += values[row];
        squares += values[row] * values[row];
    }
    return sum * sum / squares;
}

bool reweighting_write(TableWriter *table, Samples *samples, const Ensemble *target)
{
    const Label label = ensemble_label(target);
    if (!samples_are_complete(samples))
        return note_failure(&table->notes, "%s: reweighting needs all of measure's columns",
                            ensemble_label(&samples->ensemble).text);
    if (ensemble_defect(target))
        return note_failure(&table->notes, "%s: %s", label.text, ensemble_defect(target));
    SCOPED double *weights = action_changes(samples, target);
    const int column = samples_find(samples, observable_name(ACTION));
    double *const old_action = samples->values[column];
    SCOPED double *action = allocate(samples->rows, sizeof *action);
    for (size_t row = 0; row < samples->rows; row++)
        action[row] = old_action[row] + weights[row];
    const double effective = make_weights(weights, samples->rows, theory_volume(&target->theory));
    if (!(effective >= fmax(MIN_OVERLAP * (double)samples->rows, MIN_EFFECTIVE_ROWS)))
        return note_failure(
            &table->notes,
            "%s: too little overlap, with weights worth %.0f of %zu rows; generate an ensemble "
            "nearer to it",
            label.text, effective, samples->rows);

    Samples moved = *samples;
    moved.ensemble = *target;
    moved.values[column] = action;
    table_put_ensemble(table, target);
    table_put_rough(table, "n_eff", "", effective);
    averages_put(table, &moved, &(Averaging){true, PHASE_SYMMETRIC, PHASE_SYMMETRIC, weights});
    samples->values[column] = old_action;
    return table_end_row(table);
}
