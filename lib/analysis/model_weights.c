#include "analysis/model_weights.h"

#include "analysis/overlap.h"
#include "base/memory.h"
#include "stats/weights.h"

enum { FEWEST_EFFECTIVE_ROWS = 50 };

bool model_weights_apply(const Samples *samples)
{
    return samples_find(samples, "log_q") >= 0 && samples_observable(samples, ACTION) &&
           samples->ensemble.theory.lattice.dimensions;
}

/* ln⟨exp x⟩; `weights` gets exp x over its mean. */
static Estimate log_mean(const Samples *samples, const double *logarithms, double *weights)
{
    const double value = weights_from_logarithms(logarithms, samples->rows, weights);
    const Samples series = {.columns = 1, .values = &weights, samples->rows, samples->chains};
    CLEANUP(binned_free) Binned binned = samples_bin(&series);
    return (Estimate){value, fmax(binned_mean(&binned, 0).error, 1e-14 * fabs(value))};
}

ModelWeights model_weights(Notes *notes, const Samples *samples)
{
    const size_t rows = samples->rows;
    SCOPED double *weights = allocate(2 * rows, sizeof *weights);
    if (samples->is_weighted)
        return (ModelWeights){log_mean(samples, samples->log_weight, weights),
                              weights_effective_fraction(samples->weight, rows)};
    const double *const log_q = samples->values[samples_find(samples, "log_q")],
                        *const action = samples_observable(samples, ACTION);
    double *const inverse = weights + rows;
    for (size_t row = 0; row < rows; row++)
        weights[row] =
            -(inverse[row] = log_q[row] + theory_volume(&samples->ensemble.theory) * action[row]);
    const Estimate forward = log_mean(samples, weights, weights),
                   backward = log_mean(samples, inverse, inverse);
    const double ess = exp(-forward.value - backward.value);
    Samples reweighted = *samples;
    reweighted.weight = inverse;
    if (ess * (double)rows < FEWEST_EFFECTIVE_ROWS)
        note_warning(notes,
                     "%s: the model misses a mode or a tail: it gives some of these samples almost "
                     "no density, and ess is %.2g",
                     ensemble_label(&samples->ensemble).text, ess);
    overlap_warn(notes, &reweighted, NULL);
    return (ModelWeights){{-backward.value, backward.error}, ess};
}
