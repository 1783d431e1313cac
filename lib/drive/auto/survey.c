#include "drive/auto/survey.h"

#include "analysis/checks/identities.h"
#include "analysis/estimates/direct.h"
#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "lattice/rivals.h"
#include "potential/evidence/ripples.h"
#include "stats/trend.h"

#define PEAK_DISTANCE 4.0 /* of the mean of |φ̄| from 0, in widths */
#define SCALE_RANGE 0.5   /* by which U4 may differ from what follows here, relatively */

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

static double row_features(const void *context, size_t row, double *features)
{
    const Measurements *const measurements = context;
    const Reduced reduced = measurements_radial_row(measurements, row);
    features[0] = reduced.phibar;
    features[1] = reduced.B;
    return 1;
}

/* About its trend in |φ̄|. */
static double force_variance(const Samples *pilot)
{
    const Measurements measurements = measurements_of(pilot);
    TrendSums sums = {.low = INFINITY, 0};
    for (size_t row = 0; row < pilot->rows; row++) {
        sums.low = fmin(sums.low, fabs(measurements.column[PHIBAR][row]));
        sums.high = fmax(sums.high, fabs(measurements.column[PHIBAR][row]));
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

static void take_cumulants(Survey *survey, const Samples *pilot)
{
    CLEANUP(direct_free) Direct direct = direct_estimate(pilot, NULL, true);
    const Estimate U2 = binned_mean(&direct.quantities, DIRECT_U2),
                   U4 = binned_mean(&direct.quantities, DIRECT_U4),
                   Z = binned_mean(&direct.quantities, DIRECT_Z);
    const double share = 1 / (1 + pow(U4.error / (SCALE_RANGE * survey->U4), 2));
    if (share > 0 && U4.value > 0)
        survey->U4 += share * (U4.value - survey->U4);
    if (!direct.has_clusters)
        return;
    const double root = sqrt((double)pilot->rows);
    survey->plain_error[RESULT_U2] = U2.error * root;
    survey->plain_error[RESULT_U4] = U4.error * root;
    survey->plain_error[RESULT_Z] = Z.error / fabs(Z.value) * root;
}

/* A droplet that lowers φ̄ by x widths costs its surface times the tension of a classical kink,
 * where a uniform shift costs x²/2. */
static double droplet_onset(const Survey *survey)
{
    static const double surface[MAX_DIMENSIONS] = {2, 3.545, 4.836,
                                                   5.962}; /* of a ball of unit volume */
    const double d = survey->theory.lattice.dimensions,
                 tension = 2 * survey->phi0 * survey->phi0 * sqrt(survey->U2) / 3,
                 sites = theory_volume(&survey->theory) * survey->width / (2 * survey->phi0);
    return pow(2 * tension * surface[(int)d - 1] * pow(sites, 1 - 1 / d), d / (d + 1));
}

Survey survey_of(const Samples *pilot, Phase phase)
{
    const Spread size = wells_magnitude(pilot);
    const Measurements measurements = measurements_of(pilot);
    CLEANUP(binned_free)
    Binned binned = binned_create(&pilot->chains, 2, row_features, &measurements);
    const bool broken = phase == PHASE_BROKEN;
    Survey survey = {pilot->ensemble.theory,
                     broken ? size.mean : 0,
                     broken ? size.width : hypot(size.mean, size.width),
                     .largest_field =
                         measurements.has_spins ? sqrt(samples_spread(pilot, PHI2).mean) : INFINITY,
                     .curvature_noise = measurements.volume * binned.spread[1] * binned.spread[1],
                     .tau = fmax(0.5, binned_tau(&binned, 0)),
                     .has_peaks = size.mean > PEAK_DISTANCE * size.width,
                     .is_rippled = ripples_of(pilot).period > 0};
    survey.has_close_rivals = rivals_are_close(&pilot->ensemble);
    if (!broken)
        survey.largest_field =
            fmin(survey.largest_field, rivals_of(&pilot->ensemble).wells.ridge / 2);
    survey.U2 = 1 / (measurements.volume * survey.width * survey.width);
    survey.U4 =
        broken ? 3 * survey.U2 / (size.mean * size.mean) : expected_coupling(pilot, survey.U2);
    /* At weak coupling ⟨B⟩/U2 − 1 is lost in the noise of U2, but the force's own variance is not.
     */
    survey.force_noise = measurements.volume * force_variance(pilot) / survey.U2;
    for (Result result = 0; result < RESULTS; result++)
        survey.plain_error[result] = INFINITY;
    if (broken)
        survey.droplet_onset = droplet_onset(&survey);
    else
        take_cumulants(&survey, pilot);
    return survey;
}
