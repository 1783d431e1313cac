#include "potential/evidence/means.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/estimates/low_modes.h"
#include "base/memory.h"
#include "potential/model/laplace.h"
#include "stats/blocks.h"
#include "stats/linear.h"

#define RIDGE 1e-9 /* the moments are nearly collinear, and what they differ by is U4 and U6 */

/* Each estimator's value on every row, or NULL. */
typedef struct {
    const double *column[MEANS];
} Estimators;

static double estimators_of(const void *context, size_t row, double *features)
{
    const Estimators *const estimators = context;
    for (int i = 0; i < MEANS; i++)
        features[i] = estimators->column[i] ? estimators->column[i][row] : 0;
    return 1;
}

static void sum_blocks(const Estimators *estimators, size_t rows, Profile *profile)
{
    MeanSums *const whole = profile->means;
    for (size_t row = 0; row < rows; row++) {
        MeanSums *const own = &profile->means[block_of_row(row, rows, profile->blocks)];
        double values[MEANS];
        own->rows += estimators_of(estimators, row, values);
        for (int i = 0; i < MEANS; i++) {
            own->sum[i] += values[i];
            whole->sum[i] += values[i];
        }
    }
    whole->rows = (double)rows;
}

static bool set_weighting(const Estimators *estimators, const double *covariance,
                          double bend_variance, Weighting *weighting)
{
    weighting->count = MEANS;
    for (int i = 0; i < MEANS; i++) {
        memcpy(weighting->weight[i], covariance + (ptrdiff_t)i * MEANS, MEANS * sizeof(double));
        weighting->weight[i][i] += !estimators->column[i];
    }
    weighting->weight[MEAN_OF_LOW_MODES][MEAN_OF_LOW_MODES] += bend_variance;
    if (!symmetric_invert(weighting->weight[0], MEANS, MAX_SIGNALS, RIDGE))
        return false;
    for (int i = 0; i < MEANS; i++)
        if (!estimators->column[i])
            weighting_leave_out(weighting, i);
    return true;
}

void means_sum(const Samples *samples, bool one_well, double reach, Profile *profile)
{
    const Measurements measurements = measurements_of(samples);
    const bool has_clusters = measurements.has_clusters && !one_well;
    CLEANUP(low_modes_free) LowModes low = low_modes_of(samples);
    if (!has_clusters && !low.inverse_g)
        return;
    Estimators estimators = {{[MEAN_OF_LOW_MODES] = low.inverse_g}};
    for (int i = 0; i < CLUSTER_ESTIMATORS && has_clusters; i++)
        estimators.column[i] = measurements.cluster[i];
    profile->low_momentum_squared = low.inverse_g ? low.momentum_squared : 0;
    profile->low_bend_error = low.bend_error;
    profile->means = allocate((size_t)profile->blocks + 1, sizeof *profile->means);
    sum_blocks(&estimators, samples->rows, profile);
    CLEANUP(binned_free)
    Binned binned = binned_create(&samples->chains, MEANS, estimators_of, &estimators);
    SCOPED double *covariances = held_out_covariances(&binned, MEANS, profile->blocks, reach);
    const double bend_variance = (double)samples->rows * low.bend_error * low.bend_error;
    for (int block = 0; block <= profile->blocks; block++)
        if (!set_weighting(&estimators, covariances + (ptrdiff_t)block * MEANS * MEANS,
                           bend_variance, &profile->means[block].weighting)) {
            free(profile->means);
            profile->means = NULL;
            return;
        }
}

bool means_predict(const Problem *problem, const Profile *profile, const Model *model,
                   MeanPrediction *prediction)
{
    static const int moment_of[CLUSTER_ESTIMATORS] = {2, 4, 6, MOMENT_G_MIN};
    CLEANUP(tabulated_free) Tabulated table;
    if (!tabulate(problem, model, problem_minimum(problem, model), problem->variant, &table))
        return false;
    Moments moments;
    laplace_moments(&table, profile->ensemble.source, &moments);
    prediction->parameters = model_parameters(model);
    for (int i = 0; i < CLUSTER_ESTIMATORS; i++) {
        prediction->at[i] = moments.at[moment_of[i]];
        memcpy(prediction->gradient[i], moments.gradient[moment_of[i]], sizeof *moments.gradient);
    }
    Local U;
    laplace_at(&table, profile->ensemble.source, &U);
    local_hold_slope(&U);
    prediction->at[MEAN_OF_LOW_MODES] = local_inverse_propagator(
        &U, profile->low_momentum_squared, prediction->gradient[MEAN_OF_LOW_MODES]);
    return isfinite(prediction->at[MEAN_OF_LOW_MODES]);
}

Comparison means_compare(const MeanSums *block, const MeanPrediction *prediction)
{
    Comparison comparison = {&block->weighting, .rows = block->rows};
    for (int i = 0; i < MEANS; i++) {
        comparison.residual[i] = block->sum[i] - block->rows * prediction->at[i];
        comparison.gradient[i] = prediction->gradient[i];
    }
    return comparison;
}

void means_finish(const Profile *profile, const MeanPrediction *prediction, Equations *equations)
{
    Comparison whole = means_compare(profile->means, prediction);
    equations->chi2 += comparison_chi2(&whole);
    for (int i = 0; i < MEANS; i++) {
        equations->points += whole.weighting->weight[i][i] > 0;
        whole.residual[i] = i == MEAN_OF_LOW_MODES ? whole.rows * profile->low_bend_error : 0;
    }
    double by_bend[MAX_PARAMETERS] = {0};
    comparison_add(&whole, prediction->parameters, by_bend, NULL);
    for (int i = 0; i < prediction->parameters; i++)
        for (int j = 0; j <= i; j++)
            equations->noise[i][j] += by_bend[i] * by_bend[j];
}
