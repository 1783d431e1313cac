#include "potential/evidence/flattening.h"

#include <gsl/gsl_statistics_double.h>

#include "analysis/rows/phase.h"
#include "base/memory.h"
#include "lattice/radial.h"
#include "potential/evidence/ripples.h"
#include "stats/weights.h"

enum { FEWEST_NODES = 96, MOST_NODES = 1024, NODES_PER_WIDTH = 8, NODES_PER_PIECE = 3 };
enum { TAPERS_IN_RANGE = 40, TAPER_LENGTH = 3 /* in its widths */ };
#define NEGLIGIBLE_RISE 23.0 /* of V Ũ */

static void set_taper(Flattening *flattening, const Landscape *landscape, double well)
{
    Range *const range = &flattening->range;
    const Stretch weighty =
        landscape_about(landscape, landscape_lowest(landscape), NEGLIGIBLE_RISE);
    const double inner = weighty.first > 0 ? landscape->phi[weighty.first - 1] : 0,
                 edge = fmax(inner, well_cut(well, central_ridge_place(landscape)));
    if (edge <= range->low)
        return;
    flattening->taper_edge = edge;
    flattening->taper_width = fmin((range->high - edge) / TAPERS_IN_RANGE, edge / TAPER_LENGTH);
    range->low = fmax(range->low, edge - TAPER_LENGTH * flattening->taper_width);
}

static Trend trend_of_weights(const Samples *samples, Range range, int pieces)
{
    const double *const phibar = samples_sizes(samples);
    const double largest = gsl_stats_max(samples->log_weight, 1, samples->rows);
    TrendSums sums = {.low = range.low, .high = range.high};
    for (size_t row = 0; row < samples->rows; row++)
        if (phibar[row] >= range.low && isfinite(samples->log_weight[row]))
            trend_add(&sums, phibar[row], 1, largest - samples->log_weight[row]);
    return trend_fit_spline(&sums, (double)samples->rows, pieces);
}

/* Over ±√2 widths a Gaussian's action rises by 1. */
static double peak_width(const Landscape *landscape, int bottom)
{
    const Stretch peak = landscape_about(landscape, bottom, 1);
    const double step = 2 * landscape->phi[0];
    return (peak.last - peak.first + 1) * step / (2 * M_SQRT2);
}

static int nodes_across(Range range, double width)
{
    return (int)fmin(MOST_NODES,
                     fmax(FEWEST_NODES, NODES_PER_WIDTH * (range.high - range.low) / width));
}

Flattening flattening_find(const Samples *samples, bool one_well)
{
    Flattening found = {.nodes = FEWEST_NODES,
                        .trend = {.half_width = 1},
                        .taper_edge = -INFINITY,
                        .taper_width = 1,
                        .flat_until = INFINITY};
    gsl_stats_minmax(&found.range.low, &found.range.high, samples_sizes(samples), 1, samples->rows);
    if (!samples->is_weighted)
        return found;
    CLEANUP(landscape_free) Landscape landscape = landscape_of_rows(samples, samples->weight);
    const Stretch outer = outer_stretch(&landscape);
    const double well = landscape_spread(&landscape, outer).mean,
                 width = peak_width(&landscape, landscape_lowest_in(&landscape, outer));
    /* Past the last ripple, where all sites agree, is a wall that would only distort the well. */
    if (ripples_of(samples).period > 0)
        found.flat_until = well;
    if (one_well)
        set_taper(&found, &landscape, well);
    found.nodes = nodes_across(range_of_sizes(found.range), width);
    const int pieces = nodes_across(found.range, width) / NODES_PER_PIECE;
    found.trend = trend_of_weights(samples, found.range, (int)fmin(MAX_TREND_PIECES, pieces));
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
    const double *const phibar = samples_sizes(samples);
    double *const weights = allocate(samples->rows, sizeof *weights);
    for (size_t row = 0; row < samples->rows; row++)
        weights[row] = phibar[row] < flattening->range.low
                           ? -INFINITY
                           : samples->log_weight[row] + flattening_at(flattening, phibar[row]);
    weights_from_logarithms(weights, samples->rows, weights);
    return weights;
}
