#include "analysis/wells.h"

#include "base/memory.h"

Estimate wells_magnitude(const Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    SCOPED double *size = allocate(samples->rows, sizeof *size);
    for (size_t row = 0; row < samples->rows; row++)
        size[row] = fabs(phibar[row]);
    return spread_of(size, samples->rows);
}

static void reflect_rows(Samples *samples, const bool *spared)
{
    double *const odd[] = {samples_observable(samples, PHIBAR), samples_observable(samples, PHI3)};
    for (int column = 0; column < LENGTH(odd); column++)
        for (size_t row = 0; row < samples->rows && odd[column]; row++)
            if (!spared || !spared[row])
                odd[column][row] = -odd[column][row];
}

void wells_reflect(Samples *samples)
{
    reflect_rows(samples, NULL);
    samples->ensemble.source = -samples->ensemble.source;
    samples->ensemble.constraint = -samples->ensemble.constraint;
}

Well wells_keep_one(Samples *samples, Phase phase)
{
    const double *const phibar = samples_observable(samples, PHIBAR),
                        source = samples->ensemble.source;
    if (!phibar || isnan(source) || ensemble_is_constrained(&samples->ensemble))
        return (Well){0};
    size_t positive = 0;
    for (size_t row = 0; row < samples->rows; row++)
        positive += phibar[row] > 0;
    const Estimate magnitude = wells_magnitude(samples);
    const bool separate = magnitude.value > SEPARATE_WELLS * magnitude.error;
    if (positive == 0 || positive == samples->rows)
        return (Well){.side = positive ? 1 : -1};
    if (phase == PHASE_SYMMETRIC || (phase == PHASE_AUTO && (!separate || samples->rows < 20)))
        return (Well){0};

    const int side = source < 0 ? -1 : 1;
    SCOPED bool *in_well = allocate(samples->rows, sizeof *in_well);
    bool crossed = false;
    for (size_t row = 0; row < samples->rows; row++) {
        in_well[row] = side * phibar[row] > 0;
        crossed = crossed || side * phibar[row] < -magnitude.value / 2;
    }
    if (phase == PHASE_AUTO && !crossed)
        return (Well){0}; /* the tail of a single well */
    const Well well = {side, side > 0 ? samples->rows - positive : positive, !separate};
    warning("%s: chains tunnelled; %zu of %zu rows lie in the other well, and are %s (--phase "
            "symmetric keeps both wells)",
            ensemble_label(&samples->ensemble).text, well.tunnelled, samples->rows,
            source == 0 ? "reflected" : "dropped");
    if (source == 0)
        reflect_rows(samples, in_well);
    else
        samples_keep(samples, in_well);
    return well;
}
