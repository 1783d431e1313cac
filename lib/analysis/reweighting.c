#include "analysis/reweighting.h"

#include "analysis/averages.h"
#include "base/memory.h"

/* Below these the result rests on a few rows in a tail, and its error is unreliable too. */
#define MIN_OVERLAP 0.05
enum { MIN_EFFECTIVE_ROWS = 100 };

/* The change of S/V on each row, to be freed. */
static double *action_changes(const Samples *samples, const Ensemble *target)
{
    Ensemble difference = {0}; /* the action is linear in its parameters */
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        ensemble_set(&difference, parameter,
                     ensemble_get(target, parameter) - ensemble_get(&samples->ensemble, parameter));
    const double *const phibar = samples_observable(samples, PHIBAR);
    const double *const phi2 = samples_observable(samples, PHI2);
    const double *const phi4 = samples_observable(samples, PHI4);
    double *const change = allocate(samples->rows, sizeof *change);
    for (size_t row = 0; row < samples->rows; row++)
        change[row] = action_density(&difference, 0, phibar[row], phi2[row], phi4[row]);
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
    static const Observable needed[] = {PHIBAR, PHI2, PHI4, ACTION};
    if (!samples_have(samples, needed, LENGTH(needed)))
        return note_failure(&table->notes,
                            "%s: reweighting needs the theory, phibar, phi2, phi4 and action",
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
