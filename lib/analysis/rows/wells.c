#include "analysis/rows/wells.h"

#include <stdlib.h>

#include "base/memory.h"

enum { ROWS_TO_MISS = 50, SHORTFALL = 10 };
#define NEGLIGIBLE_WEIGHT 1e-9

Spread wells_magnitude(const Samples *samples)
{
    const double *const phibar = samples_sizes(samples);
    SCOPED double *size = allocate(samples->rows, sizeof *size);
    for (size_t row = 0; row < samples->rows; row++)
        size[row] = fabs(phibar[row]);
    return spread_of(samples, size);
}

static void reflect_rows(Samples *samples, const bool *spared)
{
    for (int column = 0; column < samples->columns; column++) {
        const ColumnInfo *const info = samples_column_info(samples, column);
        for (size_t row = 0; row < samples->rows && info && info->is_odd; row++)
            if (!spared || !spared[row])
                samples->values[column][row] = -samples->values[column][row];
    }
}

void wells_reflect(Samples *samples)
{
    reflect_rows(samples, NULL);
    samples->ensemble.source = -samples->ensemble.source;
    samples->ensemble.constraint = -samples->ensemble.constraint;
}

bool wells_one_is_missed(double seen, double expected)
{
    return expected >= ROWS_TO_MISS && SHORTFALL * seen < expected;
}

Well wells_count(const Samples *samples)
{
    if (samples->ensemble.constrained || theory_components(&samples->ensemble.theory) > 1)
        return (Well){0};
    const double *const phibar = samples_observable(samples, PHIBAR);
    const double tilt = theory_volume(&samples->ensemble.theory) * samples->ensemble.source;
    double positive = 0;
    for (size_t row = 0; row < samples->rows; row++)
        positive += phibar[row] > 0;
    const double negative = (double)samples->rows - positive;
    const int usual = positive >= negative ? 1 : -1;
    double mirrored = 0; /* P(−φ̄) = P(φ̄) exp(−2 V J φ̄) */
    for (size_t row = 0; row < samples->rows; row++)
        if (usual * phibar[row] > 0 && tilt * phibar[row] < 20)
            mirrored += tilt == 0 ? 1 : exp(-2 * tilt * phibar[row]);
    return (Well){positive > 0 && negative > 0 ? 0 : usual,
                  .stuck = wells_one_is_missed(fmin(positive, negative), mirrored)};
}

size_t wells_count_escaped(const Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    const double side = samples->ensemble.source > 0 ? -1 : 1,
                 cut = well_cut(wells_magnitude(samples).mean, 0);
    size_t escaped = 0;
    for (size_t row = 0; row < samples->rows; row++)
        escaped += side * phibar[row] < cut;
    return escaped;
}

Well wells_keep_one(Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    Well well = wells_count(samples);
    if (well.side || samples->ensemble.constrained ||
        theory_components(&samples->ensemble.theory) > 1)
        return well;
    well.side = samples->ensemble.source < 0 ? -1 : 1;
    SCOPED bool *in_well = allocate(samples->rows, sizeof *in_well);
    for (size_t row = 0; row < samples->rows; row++) {
        in_well[row] = (phibar[row] > 0) == (well.side > 0);
        well.tunnelled += !in_well[row];
    }
    if (samples->ensemble.source == 0)
        reflect_rows(samples, in_well);
    else
        samples_keep(samples, in_well);
    return well;
}

double *wells_narrower_cut(const Samples *samples, bool *reaches_zero)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    const double middle = fabs(samples_spread(samples, PHIBAR).mean);
    double *const mask = allocate(samples->rows, sizeof *mask), nearest = middle;
    for (size_t row = 0; row < samples->rows; row++) {
        mask[row] = fabs(phibar[row]) >= middle / 2;
        if (samples_weight(samples, row) > NEGLIGIBLE_WEIGHT)
            nearest = fmin(nearest, fabs(phibar[row]));
    }
    *reaches_zero = nearest < middle / 4;
    if (nearest < middle / 2)
        return mask;
    free(mask);
    return NULL;
}

Range wells_reach(const Samples *samples)
{
    const double *const phibar = samples_sizes(samples);
    Range sizes = {INFINITY, 0};
    for (size_t row = 0; row < samples->rows; row++)
        sizes = (Range){fmin(sizes.low, fabs(phibar[row])), fmax(sizes.high, fabs(phibar[row]))};
    return sizes;
}
