#include "potential/evidence/flattening.h"

#include <gsl/gsl_statistics_double.h>

#include "analysis/wells.h"
#include "base/memory.h"
#include "potential/transform/laplace.h"
#include "stats/weights.h"

enum { FEWEST_NODES = 96, NODES_PER_WIDTH = 6, NODES_PER_PIECE = 3 };
enum { TAPERS_IN_RANGE = 40, TAPER_LENGTH = 3 /* in its widths */ };
#define NEGLIGIBLE_SHARE 1e-11 /* of the weight: V ΔŨ is about 23 */

/* Below this φ̄ the rows have a negligible share of the weight, or lie beyond the well's cut. */
static double inner_edge(const Samples *samples, Range range)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    TrendSums sums = {.low = range.low, range.high};
    for (size_t row = 0; row < samples->rows; row++)
        trend_add(&sums, phibar[row], samples->weight[row], 0);
    int node = 0;
    for (double share = 0; (share += sums.weight[node] / (double)samples->rows) < NEGLIGIBLE_SHARE;)
        node++;
    const double edge = range.low + (range.high - range.low) * node / TREND_NODES;
    return fmax(node ? edge : -INFINITY, WELL_CUT * samples_spread(samples, PHIBAR).value);
}

Flattening flattening_find(const Samples *samples, bool one_well)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    Flattening found = {.taper_edge = -INFINITY, 1};
    Range *const range = &found.range;
    gsl_stats_minmax(&range->low, &range->high, phibar, 1, samples->rows);
    if (one_well) {
        const double edge = inner_edge(samples, *range);
        found.taper_edge = edge;
        found.taper_width = fmin((range->high - edge) / TAPERS_IN_RANGE, edge / TAPER_LENGTH);
        range->low = fmax(range->low, edge - TAPER_LENGTH * found.taper_width);
    }
    const double widths = (range->high - range->low) / wells_magnitude(samples).error;
    found.nodes =
        (int)fmin(NODES_PER_PIECE * MAX_TREND_PIECES, fmax(FEWEST_NODES, NODES_PER_WIDTH * widths));
    TrendSums sums = {.low = range->low, range->high};
    for (size_t row = 0; row < samples->rows; row++)
        if (phibar[row] >= range->low)
            trend_add(&sums, phibar[row], 1, samples->log_weight[0] - samples->log_weight[row]);
    found.trend = trend_fit_spline(&sums, (double)samples->rows, found.nodes / NODES_PER_PIECE);
    return found;
}

double flattening_at(const Flattening *flattening, double phi)
{
    const double depth = fmax(0, (flattening->taper_edge - phi) / flattening->taper_width);
    return trend_at(&flattening->trend, phi) - depth * depth * depth;
}

double *flattening_weights(const Flattening *flattening, const Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    double *const weights = allocate(samples->rows, sizeof *weights);
    for (size_t row = 0; row < samples->rows; row++)
        weights[row] = phibar[row] < flattening->range.low
                           ? -INFINITY
                           : samples->log_weight[row] + flattening_at(flattening, phibar[row]);
    weights_from_logarithms(weights, samples->rows, weights);
    return weights;
}
