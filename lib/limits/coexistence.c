#include "limits/coexistence.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/rows/landscape_of.h"
#include "base/memory.h"
#include "base/roots.h"
#include "stats/weights.h"

enum { BINS = 32, SCAN_STEPS = 50, OUTER_WELLS = 2 };
#define END_OF_WELL 3.0 /* as a rise of V Ũ */
/* A change of m² may shift V ⟨φ²⟩/2, at fixed φ̄, by this many of its standard deviations. */
#define REWEIGHTING_REACH 1.5

typedef struct {
    const Samples *samples;
    const double *phibar, *phi2;
    double half_volume, high;
    double *weight; /* at the last change of m² */
    double cut;     /* in |φ̄|, between the wells */
} Rows;

static void rows_free(Rows *rows)
{
    free(rows->weight);
}

static void reweight(const Rows *rows, double change)
{
    const Samples *const samples = rows->samples;
    for (size_t row = 0; row < samples->rows; row++)
        rows->weight[row] = (samples->log_weight ? samples->log_weight[row] : 0) -
                            rows->half_volume * change * rows->phi2[row];
    weights_from_logarithms(rows->weight, samples->rows, rows->weight);
}

static int bin_of(const Rows *rows, size_t row)
{
    return (int)fmin(BINS - 1, BINS * fabs(rows->phibar[row]) / rows->high);
}

/* The part of φ² that φ̄ does not fix limits how far the rows can be reweighted. */
static double reach_of(const Rows *rows)
{
    double count[BINS] = {0}, sum[BINS] = {0}, squares = 0;
    for (size_t row = 0; row < rows->samples->rows; row++) {
        const double variance = rows->phi2[row] - rows->phibar[row] * rows->phibar[row];
        count[bin_of(rows, row)]++;
        sum[bin_of(rows, row)] += variance;
        squares += variance * variance;
    }
    for (int bin = 0; bin < BINS; bin++)
        squares -= count[bin] ? sum[bin] * sum[bin] / count[bin] : 0;
    return REWEIGHTING_REACH / (rows->half_volume * sqrt(squares / (double)rows->samples->rows));
}

static double variance_at(const Rows *rows, double change)
{
    reweight(rows, change);
    double mean = 0, square = 0;
    for (size_t row = 0; row < rows->samples->rows; row++) {
        mean += rows->weight[row] * fabs(rows->phibar[row]) / (double)rows->samples->rows;
        square += rows->weight[row] * pow(rows->phibar[row], 2) / (double)rows->samples->rows;
    }
    return square - mean * mean;
}

/* A scan, and a finer one about its best point, since the peak narrows as 1/V. */
static double find_peak(const Rows *rows, double reach)
{
    double best = 0, most = 0, step = reach;
    for (int pass = 0; pass < 2; pass++) {
        const double centre = best;
        step /= SCAN_STEPS / 2.0;
        for (int i = -SCAN_STEPS / 2; i <= SCAN_STEPS / 2; i++) {
            const double variance = variance_at(rows, centre + i * step);
            best = variance > most ? centre + i * step : best;
            most = fmax(most, variance);
        }
    }
    return best;
}

/* Sets the cut at the highest ridge that has a well on each side, and returns the lower of its two
 * barriers. A run that ends before the outer well has risen again has not covered it. */
static double find_dip(Rows *rows)
{
    CLEANUP(landscape_free) Landscape landscape = landscape_of_rows(rows->samples, rows->weight);
    const Basins basins = landscape_basins(&landscape);
    const double *const action = landscape.action;
    double depth = 0;
    for (const Basin *outer = basins.basin + 1; outer < basins.basin + basins.count; outer++) {
        const int ridge = outer->stretch.first;
        const double own = action[ridge] - fmax(action[outer[-1].bottom], action[outer->bottom]);
        const bool is_covered = action[landscape.count - 1] > action[outer->bottom] + END_OF_WELL;
        if (is_covered && isfinite(own) && own > depth) {
            depth = own;
            rows->cut = landscape.phi[ridge];
        }
    }
    return depth;
}

/* Of a row: whether it is in an outer well, and its moments there and in all the wells. */
enum { OUTER, OUTER_SIZE, OUTER_PHI2, ALL_PHI2, OUTER_SIZE_PHI2, OUTER_PHI4, ALL_PHI4, FEATURES };

static double row_features(const void *context, size_t row, double *f)
{
    const Rows *const rows = context;
    const double size = fabs(rows->phibar[row]), phi2 = rows->phi2[row], outer = size > rows->cut;
    const double all[FEATURES] = {outer,      outer * size,        outer * phi2,
                                  phi2,       outer * size * phi2, outer * phi2 * phi2,
                                  phi2 * phi2};
    memcpy(f, all, sizeof all);
    return rows->weight[row];
}

static double imbalance(double change, void *context)
{
    const Rows *const rows = context;
    reweight(rows, change);
    double share[2] = {0};
    for (size_t row = 0; row < rows->samples->rows; row++)
        share[fabs(rows->phibar[row]) > rows->cut] += rows->weight[row];
    return (share[1] - OUTER_WELLS * share[0]) / (share[1] + share[0]);
}

enum { SHIFT, PHI0, JUMP, RESULTS };

/* Noise in the weights moves the point of balance by SHIFT, and the wells' means follow it. */
static void derive(const void *context, const double *m, double *results)
{
    const double half_volume = ((const Rows *)context)->half_volume, inner = 1 - m[OUTER],
                 size = m[OUTER_SIZE] / m[OUTER], outer_phi2 = m[OUTER_PHI2] / m[OUTER],
                 inner_phi2 = (m[ALL_PHI2] - m[OUTER_PHI2]) / inner,
                 outer_variance = m[OUTER_PHI4] / m[OUTER] - outer_phi2 * outer_phi2,
                 inner_variance = (m[ALL_PHI4] - m[OUTER_PHI4]) / inner - inner_phi2 * inner_phi2,
                 jump = outer_phi2 - inner_phi2,
                 exponent = log(m[OUTER] / (OUTER_WELLS * inner)) / jump;
    results[SHIFT] = exponent / half_volume;
    results[PHI0] = size - exponent * (m[OUTER_SIZE_PHI2] / m[OUTER] - size * outer_phi2);
    results[JUMP] = jump - exponent * (outer_variance - inner_variance);
}

Coexistence coexistence_of(const Samples *samples)
{
    const double m2 = samples->ensemble.theory.m2;
    CLEANUP(rows_free)
    Rows rows = {samples, samples_observable(samples, PHIBAR), samples_observable(samples, PHI2),
                 theory_volume(&samples->ensemble.theory) / 2,
                 .weight = allocate(samples->rows, sizeof(double))};
    for (size_t row = 0; row < samples->rows; row++)
        rows.high = fmax(rows.high, fabs(rows.phibar[row]));
    const Estimate unknown = {NAN, NAN};
    const double reach = rows.high > 0 ? reach_of(&rows) : NAN;
    if (!isfinite(reach))
        return (Coexistence){NAN, unknown, unknown, unknown, 0};
    double change = find_peak(&rows, reach);
    Coexistence found = {m2 + change, unknown, unknown, unknown, 0};
    for (int pass = 0; pass < 2; pass++) { /* the dip moves a little with m² */
        reweight(&rows, change);
        if ((found.depth = find_dip(&rows)) == 0 ||
            isnan(change = root_between(imbalance, &rows, -reach, reach)))
            return found;
    }
    reweight(&rows, change);
    CLEANUP(binned_free)
    Binned means = binned_create(&samples->chains, FEATURES, row_features, &rows);
    CLEANUP(binned_free) Binned results = binned_derive(&means, RESULTS, derive, &rows);
    found.m2 = binned_mean(&results, SHIFT);
    found.m2.value += m2 + change;
    found.phi0 = binned_mean(&results, PHI0);
    found.phi2_jump = binned_mean(&results, JUMP);
    return found;
}
