#include "potential/evidence/flattening.h"

#include <gsl/gsl_statistics_double.h>

#include "base/memory.h"
#include "lattice/rivals.h"
#include "potential/evidence/ripples.h"
#include "potential/model/laplace.h"
#include "stats/weights.h"

enum { FEWEST_NODES = 96, MOST_NODES = 1024, NODES_PER_WIDTH = 8, NODES_PER_PIECE = 3 };
enum { TAPERS_IN_RANGE = 40, TAPER_LENGTH = 3 /* in its widths */ };
#define NEGLIGIBLE_SHARE 1e-11 /* of the weight: V ΔŨ is about 23 */

/* The |φ̄| below which the rows have this share of the weight. */
static double quantile(const TrendSums *sizes, double share)
{
    const double total = TREND_NODES * gsl_stats_mean(sizes->weight, 1, TREND_NODES);
    int node = 0;
    for (double sum = 0; (sum += sizes->weight[node]) < share * total;)
        node++;
    return sizes->high * node / TREND_NODES;
}

Flattening flattening_find(const Samples *samples, bool one_well)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    Flattening found = {.taper_edge = -INFINITY, 1};
    Range *const range = &found.range;
    gsl_stats_minmax(&range->low, &range->high, phibar, 1, samples->rows);
    TrendSums sizes = {.high = fmax(-range->low, range->high)};
    for (size_t row = 0; row < samples->rows; row++)
        trend_add(&sizes, fabs(phibar[row]), samples->weight[row], 0);
    const double middle = quantile(&sizes, 0.5);
    double width = quantile(&sizes, 0.75) - quantile(&sizes, 0.25);
    /* The quartiles may lie in different wells, and the wall of a sixth power is steep. */
    if (rivals_outer_edge(&samples->ensemble) > 0)
        width = fmin(width, rivals_outer_well(&samples->ensemble).width / 2);
    /* Past the last ripple, where all sites agree, is a wall that would only distort the well. */
    found.flat_until = ripples_of(samples).period ? middle : INFINITY;
    const double edge =
        fmax(quantile(&sizes, NEGLIGIBLE_SHARE), laplace_cut(&samples->ensemble.theory, middle));
    if (one_well && edge > range->low) {
        found.taper_edge = edge;
        found.taper_width = fmin((range->high - edge) / TAPERS_IN_RANGE, edge / TAPER_LENGTH);
        range->low = fmax(range->low, edge - TAPER_LENGTH * found.taper_width);
    }
    const double widths = (range->high - range->low) / width;
    found.nodes = (int)fmin(MOST_NODES, fmax(FEWEST_NODES, NODES_PER_WIDTH * widths));
    const double largest = gsl_stats_max(samples->log_weight, 1, samples->rows);
    TrendSums sums = {.low = range->low, range->high};
    for (size_t row = 0; row < samples->rows; row++)
        if (phibar[row] >= range->low && isfinite(samples->log_weight[row]))
            trend_add(&sums, phibar[row], 1, largest - samples->log_weight[row]);
    found.trend =
        trend_fit_spline(&sums, (double)samples->rows,
                         (int)fmin(MAX_TREND_PIECES, (double)found.nodes / NODES_PER_PIECE));
    return found;
}

double flattening_at(const Flattening *flattening, double phi)
{
    const double depth = fmax(0, (flattening->taper_edge - phi) / flattening->taper_width);
    return trend_at(&flattening->trend, copysign(fmin(fabs(phi), flattening->flat_until), phi)) -
           depth * depth * depth;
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
