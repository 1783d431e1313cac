#include "analysis/estimates/pole_mass.h"

#include <gsl/gsl_sf_trig.h>
#include <stdio.h>

#include "base/memory.h"
#include "base/roots.h"
#include "lattice/label.h"

typedef struct {
    int extent, phibar, *correlator; /* the last two are columns */
    double slice_sites;
} Context;

typedef struct {
    double log_ratio, to_middle;
} Step;

/* C(t)/C(t + 1) = cosh m(L/2 − t) / cosh m(L/2 − t − 1), whose right side grows with m. */
static double excess_ratio(double m, void *context)
{
    const Step *const step = context;
    return gsl_sf_lncosh(m * step->to_middle) - gsl_sf_lncosh(m * (step->to_middle - 1)) -
           step->log_ratio;
}

static double effective_mass(double ratio, double to_middle)
{
    return ratio > 1 && isfinite(ratio)
               ? root_between(excess_ratio, &(Step){log(ratio), to_middle}, 0, log(ratio) + 1)
               : NAN;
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

/* The mass at one distance, with what is left there of the excited states in its error. Those lie
 * `gap` or more above it, so the fall from half the distance bounds the fall that is still to come.
 * Where that bound is weak, as in a chain shorter than its correlation length, the fall itself
 * counts. */
static Estimate with_excited_states(const Binned *masses, int t, double gap)
{
    const Estimate far = binned_mean(masses, t), near = binned_mean(masses, t / 2);
    const double noise = fmax(0, far.error * far.error - near.error * near.error);
    const double fall = sqrt(fmax(0, pow(near.value - far.value, 2) - noise));
    const int steps = t - t / 2;
    return (Estimate){far.value, hypot(far.error, fall * fmin(1, 1 / expm1(gap * steps)))};
}

/* From half a correlation length, outwards for as long as the excited states fade faster than the
 * noise grows. The next state has two particles, or three if the ensemble is even in φ. */
static Estimate pole_mass(const Binned *masses, int extent, bool is_even)
{
    const double gap = (is_even ? 2 : 1) * masses->mean[0];
    const int last = masses->features - 1;
    int t = (int)fmin(last, fmax(1, fmin(extent / 4.0, round(0.5 / masses->mean[0]))));
    Estimate best = with_excited_states(masses, t, gap);
    for (t++; t <= last && best.error > 1.1 * binned_mean(masses, t - 1).error; t++) {
        const Estimate next = with_excited_states(masses, t, gap);
        if (!(next.error < best.error))
            break;
        best = next;
    }
    return best;
}

void pole_mass_put(TableWriter *table, const Samples *samples, const Binned *columns, bool is_even)
{
    const Theory *const theory = &samples->ensemble.theory;
    const int extent = lattice_longest_extent(&theory->lattice), count = extent / 2;
    if (count == 0 || count >= samples->columns || samples->ensemble.constrained)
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
    const Estimate pole = pole_mass(&masses, extent, is_even);
    table_put_estimate(table, "m_pole", pole.value, pole.error);
    if (lost_in_noise)
        note_remark(&table->notes, "%s: m_eff is nan where the correlator is lost in noise",
                    ensemble_label(&samples->ensemble).text);
}
