#include "analysis/checks/wild_rows.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"

enum { FEWEST_ROWS = 20, ROWS_FOR_SCALE = 2048, MOST_NAMED = 5 };

/* A row with less than this share of the mean weight is never wild. A sound model may draw any
 * field, as long as its weight makes up for that. */
#define NEGLIGIBLE_WEIGHT 1e-3

#define SEXTIC_TAILS 3.0 /* times as long, since the virial of φ⁶ is three times that of φ² */

typedef double Identity(const Measurements *measurements, const Reduced *row);

/* Where the sites are spins, the virial about φ̄ is far noisier in the few rows whose signs differ.
 * That about 0 is alike in all. */
static double virial_of_row(const Measurements *measurements, const Reduced *row)
{
    const bool about_zero = measurements->has_spins && !measurements->ensemble.constrained;
    return row->virial + (about_zero ? row->phibar * identity_force(measurements, row) : 0);
}

static double value_at(const Measurements *measurements, Identity *identity, size_t row)
{
    const Reduced reduced = measurements_reduced_row(measurements, row);
    return identity(measurements, &reduced);
}

/* Hampel's identifier: the median, and a distance from it that a sound row does not reach. The
 * identities' tails are at worst those of χ² with one degree of freedom, whose largest of n values
 * grows as 2 ln n; on that scale nine tenths of the values lie within 2.25 of their median. */
static Estimate fence(const Measurements *measurements, Identity *identity, size_t rows)
{
    const size_t count = rows < ROWS_FOR_SCALE ? rows : ROWS_FOR_SCALE;
    SCOPED double *values = allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        if (isnan(values[i] = value_at(measurements, identity, i * rows / count)))
            return (Estimate){NAN, NAN};
    const double median = gsl_stats_median(values, 1, count);
    for (size_t i = 0; i < count; i++)
        values[i] = fabs(values[i] - median);
    const double unit = gsl_stats_select(values, 1, count, count - 1 - count / 10) / 2.25;
    const double steepness = measurements->potential.degree > QUARTIC ? SEXTIC_TAILS : 1;
    return (Estimate){median, steepness * unit * (2 * log((double)rows) + 8)};
}

static void add_row(WildRows *wild, const Samples *samples, const double *mask, size_t row)
{
    if (!wild->mask) {
        wild->mask = allocate(samples->rows, sizeof *wild->mask);
        for (size_t i = 0; i < samples->rows; i++)
            wild->mask[i] = mask ? mask[i] : 1;
    }
    wild->mask[row] = 0;
    if (wild->count <= MOST_NAMED)
        text_printf(&wild->names, "%s%s", wild->count ? "; " : "",
                    wild->count < MOST_NAMED ? samples_row_label(samples, row).text : "...");
    wild->count++;
}

WildRows wild_rows_find(const Samples *samples, const double *mask)
{
    WildRows wild = {0};
    if (samples->rows < FEWEST_ROWS)
        return wild;
    const Measurements measurements = measurements_of(samples);
    const Estimate virial = fence(&measurements, virial_of_row, samples->rows),
                   force = samples->ensemble.constrained
                               ? (Estimate){NAN, NAN}
                               : fence(&measurements, identity_force, samples->rows);
    for (size_t row = 0; row < samples->rows; row++) {
        if (samples_weight(samples, row) < NEGLIGIBLE_WEIGHT)
            continue;
        const Reduced x = measurements_reduced_row(&measurements, row);
        if ((virial.error > 0 &&
             fabs(virial_of_row(&measurements, &x) - virial.value) > virial.error) ||
            (force.error > 0 &&
             fabs(identity_force(&measurements, &x) - force.value) > force.error))
            add_row(&wild, samples, mask, row);
    }
    return wild;
}

void wild_rows_free(WildRows *wild)
{
    free(wild->mask);
    text_free(&wild->names);
}
