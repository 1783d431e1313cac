#include "analysis/estimates/effective_mass.h"

#include <gsl/gsl_sf_trig.h>

#include "base/memory.h"
#include "base/roots.h"
#include "lattice/label.h"

/* Two distances, measured from the middle of the axis. */
typedef struct {
    double log_ratio, near, far;
} Step;

/* The ratio is cosh(m near)/cosh(m far), which grows with m. */
static double excess_ratio(double m, void *context)
{
    const Step *const step = context;
    return gsl_sf_lncosh(m * step->near) - gsl_sf_lncosh(m * step->far) - step->log_ratio;
}

double effective_mass(const TwoPoint *correlator, const double *means, int near, int far)
{
    const double at_far = two_point_connected(correlator, means, far);
    const double ratio = two_point_connected(correlator, means, near) / at_far;
    if (!(at_far > 0 && ratio > 1 && isfinite(ratio)))
        return NAN;
    const double middle = correlator->extent / 2.0;
    return root_between(excess_ratio, &(Step){log(ratio), middle - near, middle - far}, 0,
                        log(ratio) + 1);
}

static void derive_masses(const void *context, const double *means, double *masses)
{
    const TwoPoint *const correlator = context;
    for (int t = 0; t < correlator->extent / 2; t++)
        masses[t] = effective_mass(correlator, means, t, t + 1);
}

static void derive_connected(const void *context, const double *means, double *connected)
{
    const TwoPoint *const correlator = context;
    for (int t = 0; t <= correlator->extent / 2; t++)
        connected[t] = two_point_connected(correlator, means, t);
}

static Binned effective_masses(const TwoPoint *correlator, const Binned *columns)
{
    return binned_derive(columns, correlator->extent / 2, derive_masses, correlator);
}

void effective_mass_put(TableWriter *table, const Samples *samples, const TwoPoint *correlator,
                        const Binned *columns)
{
    CLEANUP(binned_free) Binned masses = effective_masses(correlator, columns);
    bool lost_in_noise = false;
    for (int t = 0; t < masses.features; t++) {
        const Estimate mass = binned_mean(&masses, t);
        table_put_estimate(table, axis_column_name("m_eff_", LONGEST_AXES, t).text, mass.value,
                           mass.error);
        lost_in_noise = lost_in_noise || isnan(mass.value);
    }
    if (lost_in_noise)
        note_remark(&table->notes, "%s: m_eff is nan where the correlator is lost in noise",
                    ensemble_label(&samples->ensemble).text);
}

void effective_mass_put_kind(TableWriter *table, const TwoPoint *correlator)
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
        effective_mass_put_kind(table, &correlator);
        table_put_count(table, "distance", (uint64_t)t);
        table_put_estimate(table, "corr", value.value, value.error);
        table_put_estimate(table, "m_eff", mass.value, mass.error);
        if (!table_end_row(table))
            return false;
    }
    return true;
}
