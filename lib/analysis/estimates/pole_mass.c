#include "analysis/estimates/pole_mass.h"

#include <gsl/gsl_sf_trig.h>

#include "analysis/estimates/two_point.h"
#include "base/memory.h"
#include "base/roots.h"
#include "lattice/label.h"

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

static void derive_masses(const void *context, const double *means, double *masses)
{
    const TwoPoint *const correlator = context;
    for (int t = 0; t < correlator->extent / 2; t++) {
        const double near = two_point_connected(correlator, means, t),
                     far = two_point_connected(correlator, means, t + 1);
        masses[t] = far > 0 ? effective_mass(near / far, correlator->extent / 2.0 - t) : NAN;
    }
}

static void derive_connected(const void *context, const double *means, double *connected)
{
    const TwoPoint *const correlator = context;
    for (int t = 0; t <= correlator->extent / 2; t++)
        connected[t] = two_point_connected(correlator, means, t);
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
static Estimate plateau(const Binned *masses, int extent, bool is_even)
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

static Binned effective_masses(const TwoPoint *correlator, const Binned *columns)
{
    return binned_derive(columns, correlator->extent / 2, derive_masses, correlator);
}

Estimate pole_mass(const Samples *samples, bool is_even)
{
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, CORRELATOR_PREFIX);
    if (!correlator.column)
        return (Estimate){0, 0};
    CLEANUP(binned_free) Binned columns = samples_bin(samples);
    CLEANUP(binned_free) Binned masses = effective_masses(&correlator, &columns);
    return plateau(&masses, correlator.extent, is_even);
}

void pole_mass_put(TableWriter *table, const Samples *samples, const Binned *columns, bool is_even)
{
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, CORRELATOR_PREFIX);
    if (!correlator.column || samples->ensemble.constrained)
        return;
    CLEANUP(binned_free) Binned masses = effective_masses(&correlator, columns);
    bool lost_in_noise = false;
    for (int t = 0; t < masses.features; t++) {
        const Estimate mass = binned_mean(&masses, t);
        table_put_estimate(table, axis_column_name("m_eff_", LONGEST_AXES, t).text, mass.value,
                           mass.error);
        lost_in_noise = lost_in_noise || isnan(mass.value);
    }
    const Estimate pole = plateau(&masses, correlator.extent, is_even);
    table_put_estimate(table, "m_pole", pole.value, pole.error);
    if (lost_in_noise)
        note_remark(&table->notes, "%s: m_eff is nan where the correlator is lost in noise",
                    ensemble_label(&samples->ensemble).text);
}

static void put_kind(TableWriter *table, const TwoPoint *correlator)
{
    const Lattice *const lattice = correlator->lattice;
    bool is_shortest = true;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        is_shortest = is_shortest && lattice->extent[axis] >= correlator->extent;
    two_point_put_axis(table, correlator);
    table_put_text(table, "m_pole_kind",
                   !is_shortest                                           ? "screening"
                   : correlator->extent < lattice_longest_extent(lattice) ? "temporal"
                                                                          : "pole");
}

void pole_mass_put_kind(TableWriter *table, const Samples *samples)
{
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, CORRELATOR_PREFIX);
    if (correlator.column && !samples->ensemble.constrained)
        put_kind(table, &correlator);
}

bool correlator_write(TableWriter *table, const Samples *samples, const Binned *columns)
{
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, CORRELATOR_PREFIX);
    if (!correlator.column)
        return note_failure(&table->notes,
                            "these rows have no correlator; use measure --correlator");
    CLEANUP(binned_free) Binned masses = effective_masses(&correlator, columns);
    CLEANUP(binned_free)
    Binned connected = binned_derive(columns, masses.features + 1, derive_connected, &correlator);
    for (int t = 0; t < connected.features; t++) {
        const bool has_mass = t < masses.features && !samples->ensemble.constrained;
        const Estimate value = binned_mean(&connected, t),
                       mass = has_mass ? binned_mean(&masses, t) : (Estimate){NAN, NAN};
        table_put_ensemble(table, &samples->ensemble);
        put_kind(table, &correlator);
        table_put_count(table, "distance", (uint64_t)t);
        table_put_estimate(table, "corr", value.value, value.error);
        table_put_estimate(table, "m_eff", mass.value, mass.error);
        if (!table_end_row(table))
            return false;
    }
    return true;
}
