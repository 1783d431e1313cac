#include "drive/auto/survey.h"

#include "analysis/checks/identities.h"
#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "lattice/rivals.h"
#include "potential/evidence/ripples.h"
#include "stats/trend.h"

/* The size of U4 is the bare coupling where that is weak. It saturates at g* m^(4−d), and at 2 U2²
 * where the sites are nearly independent. g* is that of the Ising model; in four dimensions, at ξ
 * near 2. */
static double expected_coupling(const Samples *pilot, double U2)
{
    static const double fixed_point[MAX_DIMENSIONS] = {6, 14.7, 23.5, 45};
    const int dimensions = pilot->ensemble.theory.lattice.dimensions;
    const double most = fixed_point[dimensions - 1] * pow(U2, 2 - dimensions / 2.0) + 2 * U2 * U2;
    return 1 / (1 / fabs(samples_mean_reduced(pilot).D) + 1 / most);
}

enum { SIZE, SQUARE, LOWEST_MODE, SLOW_FEATURES };

static double slow_features(const void *context, size_t row, double *features)
{
    double x[OBSERVABLES];
    measurements_row(context, row, x);
    features[SIZE] = measurements_reduce_radially(context, x).phibar;
    features[SQUARE] = x[PHI2];
    features[LOWEST_MODE] = x[G_MIN];
    return 1;
}

static double slowest_tau(const Samples *pilot)
{
    const Measurements measurements = measurements_of(pilot);
    CLEANUP(binned_free)
    Binned binned = binned_create(&pilot->chains, SLOW_FEATURES, slow_features, &measurements);
    double tau = 0.5;
    for (int feature = 0; feature < SLOW_FEATURES; feature++)
        tau = fmax(tau, binned_tau(&binned, feature));
    return tau;
}

/* About its trend in |φ̄|. */
static double force_variance(const Samples *pilot)
{
    const Measurements measurements = measurements_of(pilot);
    TrendSums sums = {.low = INFINITY, 0};
    for (size_t row = 0; row < pilot->rows; row++) {
        const double radius = measurements_radial_row(&measurements, row).phibar;
        sums.low = fmin(sums.low, radius);
        sums.high = fmax(sums.high, radius);
    }
    Trend trend = {0};
    double squares = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t row = 0; row < pilot->rows; row++) {
            const Reduced x = measurements_radial_row(&measurements, row);
            if (pass == 0)
                trend_add(&sums, x.phibar, 1, x.A);
            else
                squares += pow(x.A - trend_at(&trend, x.phibar), 2);
        }
        trend = trend_fit(&sums, (double)pilot->rows);
    }
    return squares / (double)pilot->rows;
}

static double largest_field(const Samples *pilot)
{
    const double saturation =
        measurements_of(pilot).has_spins ? sqrt(samples_spread(pilot, PHI2).mean) : INFINITY;
    return fmin(saturation, rivals_of(&pilot->ensemble).wells.ridge) / 2;
}

Survey survey_of(const Samples *pilot, Phase phase)
{
    const double volume = theory_volume(&pilot->ensemble.theory);
    const Spread radius = wells_magnitude(pilot);
    const int components = theory_components(&pilot->ensemble.theory);
    const bool broken = phase == PHASE_BROKEN;
    const double width =
                     broken ? radius.width : hypot(radius.mean, radius.width) / sqrt(components),
                 U2 = 1 / (volume * width * width);
    return (Survey){.theory = pilot->ensemble.theory,
                    .phase = phase,
                    .radius = radius,
                    .width = width,
                    .U2 = U2,
                    .U4 = broken ? 3 * U2 / (radius.mean * radius.mean)
                                 : expected_coupling(pilot, U2),
                    .largest_field = largest_field(pilot),
                    .force_noise = volume * force_variance(pilot) / U2,
                    .tau = slowest_tau(pilot),
                    .is_rippled = ripples_of(pilot).period > 0};
}
