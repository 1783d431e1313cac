#include "analysis/checks/model_weights.h"

#include "base/memory.h"
#include "lattice/label.h"
#include "stats/weights.h"

bool model_weights_apply(const Samples *samples)
{
    return samples_find(samples, "log_q") >= 0 && samples_observable(samples, ACTION) &&
           samples->ensemble.theory.lattice.dimensions;
}

/* ln⟨w^power⟩. `terms` gets w^power over its mean. */
static Estimate log_moment(const Chains *chains, const double *log_w, const double *copies,
                           int power, double *terms)
{
    const size_t rows = chains_total(chains);
    for (size_t row = 0; row < rows; row++)
        terms[row] = power * log_w[row];
    const double scale = weights_from_logarithms(terms, rows, terms);
    const Samples series = {
        .columns = 1, .values = &terms, rows, *chains, .weight = (double *)copies};
    CLEANUP(binned_free) Binned binned = samples_bin(&series);
    const Estimate mean = binned_mean(&binned, 0);
    return (Estimate){scale + log(mean.value), fmax(mean.error / mean.value, 1e-14 * fabs(scale))};
}

ModelWeights model_weights_of(const Chains *chains, const double *log_w, const double *copies,
                              bool is_reverse)
{
    SCOPED double *terms = allocate(chains_total(chains), sizeof *terms);
    const Estimate first = log_moment(chains, log_w, copies, 1, terms),
                   other = log_moment(chains, log_w, copies, is_reverse ? -1 : 2, terms);
    if (!is_reverse)
        return (ModelWeights){first, .ess = exp(2 * first.value - other.value)};
    return (ModelWeights){{-other.value, other.error},
                          exp(-first.value - other.value),
                          weights_are_uneven(chains, terms)};
}

ModelWeights model_weights(Notes *notes, const Samples *samples)
{
    if (samples->is_weighted)
        return model_weights_of(&samples->chains, samples->log_weight, NULL, false);
    const double *const log_q = samples->values[samples_find(samples, "log_q")],
                        *const action = samples_observable(samples, ACTION);
    SCOPED double *log_w = allocate(samples->rows, sizeof *log_w);
    for (size_t row = 0; row < samples->rows; row++)
        log_w[row] = -log_q[row] - theory_volume(&samples->ensemble.theory) * action[row];
    const ModelWeights model = model_weights_of(&samples->chains, log_w, NULL, true);
    const Label label = ensemble_label(&samples->ensemble);
    if (model.ess * (double)samples->rows < FEWEST_EFFECTIVE_ROWS)
        note_warning(notes,
                     "%s: the model misses a mode or a tail: it gives some of these samples almost "
                     "no density, and ess is %.2g",
                     label.text, model.ess);
    if (model.is_uneven)
        note_warning(notes,
                     "%s: poor overlap: the model favours a few of these samples so much that "
                     "log_z may be far off",
                     label.text);
    return model;
}
