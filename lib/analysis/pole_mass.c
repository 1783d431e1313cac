#include "analysis/pole_mass.h"

#include <stdio.h>

#include "base/memory.h"

typedef struct {
    int extent, phibar, *correlator; /* the last two are columns */
    double slice_sites;
} Context;

/* ln cosh x, without overflow and up to a constant. */
static double log_cosh(double x)
{
    return x + log1p(exp(-2 * x));
}

/* Solves C(t)/C(t + 1) = cosh m(L/2 − t) / cosh m(L/2 − t − 1), whose right side grows with m. */
static double effective_mass(double ratio, double to_middle)
{
    if (!(ratio > 1 && isfinite(ratio)))
        return NAN;
    double low = 0, high = log(ratio) + 1;
    for (int i = 0; i < 60; i++) {
        const double m = (low + high) / 2;
        if (log_cosh(m * to_middle) - log_cosh(m * (to_middle - 1)) < log(ratio))
            low = m;
        else
            high = m;
    }
    return low;
}

static void derive(const void *opaque, const double *means, double *masses)
{
    const Context *const context = opaque;
    const double disconnected =
        context->slice_sites * means[context->phibar] * means[context->phibar];
    for (int t = 0; t < context->extent / 2; t++) {
        const double near = means[context->correlator[t]] - disconnected;
        const double far = means[context->correlator[t + 1]] - disconnected;
        masses[t] = far > 0 ? effective_mass(near / far, context->extent / 2.0 - t) : NAN;
    }
}

void pole_mass_put(TableWriter *table, const Samples *samples, const Binned *columns)
{
    const Theory *const theory = &samples->ensemble.theory;
    const int extent = lattice_longest_extent(&theory->lattice), count = extent / 2;
    if (count == 0 || count >= samples->columns || ensemble_is_constrained(&samples->ensemble))
        return;
    SCOPED int *correlator = allocate((size_t)count + 1, sizeof *correlator);
    char name[32];
    for (int t = 0; t <= count; t++) {
        snprintf(name, sizeof name, CORRELATOR_PREFIX "%d", t);
        if ((correlator[t] = samples_find(samples, name)) < 0)
            return;
    }
    const Context context = {extent, samples_find(samples, "phibar"), correlator,
                             theory_volume(theory) / extent};
    CLEANUP(binned_free) Binned masses = binned_derive(columns, count, derive, &context);
    bool lost_in_noise = false;
    for (int t = 0; t < count; t++) {
        const Estimate mass = binned_mean(&masses, t);
        snprintf(name, sizeof name, "m_eff_%d", t);
        table_put_estimate(table, name, mass.value, mass.error);
        lost_in_noise = lost_in_noise || isnan(mass.value);
    }
    /* At half a correlation length, states of three particles have faded and noise has not won. */
    const Estimate pole =
        binned_mean(&masses, (int)fmin(count - 1, fmax(1, round(0.5 / masses.mean[0]))));
    table_put_estimate(table, "m_pole", pole.value, pole.error);
    if (lost_in_noise)
        note_remark(&table->notes, "%s: m_eff is nan where the correlator is lost in noise",
                    ensemble_label(&samples->ensemble).text);
}
