#include "analysis/reweighting.h"

#include "analysis/averages.h"
#include "base/memory.h"
#include "stats/weights.h"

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

/* Turns changes of S/V into weights, on top of any that the rows have. */
static void make_weights(const Samples *samples, double *values)
{
    for (size_t row = 0; row < samples->rows; row++)
        values[row] = (samples->log_weight ? samples->log_weight[row] : 0) -
                      theory_volume(&samples->ensemble.theory) * values[row];
    weights_from_logarithms(values, samples->rows, values);
}

static double effective_rows(const Samples *samples, const double *weights)
{
    return weights_effective_fraction(weights, samples->rows) * (double)samples->rows;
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
    make_weights(samples, weights);
    const double effective = effective_rows(samples, weights);
    if (!(effective >=
          fmax(MIN_OVERLAP * effective_rows(samples, samples->weight), MIN_EFFECTIVE_ROWS)))
        return note_failure(
            &table->notes,
            "%s: too little overlap, with weights worth %.0f of %zu rows; generate an ensemble "
            "nearer to it",
            label.text, effective, samples->rows);

    Samples moved = *samples;
    moved.ensemble = *target;
    moved.weight = weights;
    moved.values[column] = action;
    table_put_ensemble(table, target);
    table_put_rough(table, "n_eff", "", effective);
    averages_put(table, &moved,
                 &(Averaging){true, PHASE_SYMMETRIC, PHASE_SYMMETRIC, true, samples->is_weighted});
    samples->values[column] = old_action;
    return table_end_row(table);
}
