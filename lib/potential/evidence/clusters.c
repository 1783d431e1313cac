#include "potential/evidence/clusters.h"

#include <stdlib.h>

#include "base/memory.h"
#include "potential/model/laplace.h"
#include "stats/blocks.h"
#include "stats/linear.h"

#define RIDGE 1e-9 /* the moments are nearly collinear, and what they differ by is U4 and U6 */
#define ACTION_STEP 1e-4 /* for derivatives, as a change of V Ũ or of 1/Z */

static double estimators_of(const void *measurements, size_t row, double *features)
{
    for (int i = 0; i < CLUSTER_ESTIMATORS; i++)
        features[i] = ((const Measurements *)measurements)->cluster[i][row];
    return 1;
}

void clusters_sum(const Samples *samples, const Measurements *measurements, double reach,
                  Profile *profile)
{
    ClusterSums *const blocks = profile->clusters =
        allocate((size_t)profile->blocks + 1, sizeof *blocks);
    for (size_t row = 0; row < samples->rows; row++) {
        ClusterSums *const own = &blocks[block_of_row(row, samples->rows, profile->blocks)];
        own->rows++;
        for (int i = 0; i < CLUSTER_ESTIMATORS; i++) {
            own->sum[i] += measurements->cluster[i][row];
            blocks->sum[i] += measurements->cluster[i][row];
        }
    }
    blocks->rows = (double)samples->rows;
    CLEANUP(binned_free)
    Binned binned =
        binned_create(&samples->chains, CLUSTER_ESTIMATORS, estimators_of, measurements);
    SCOPED double *covariances =
        held_out_covariances(&binned, CLUSTER_ESTIMATORS, profile->blocks, reach);
    const double *entry = covariances;
    for (ClusterSums *block = blocks; block <= blocks + profile->blocks; block++) {
        block->weighting.count = CLUSTER_ESTIMATORS;
        for (int i = 0; i < CLUSTER_ESTIMATORS; i++) {
            block->weighting.quantity[i] = (ModelQuantity)i; /* its row of the prediction's slope */
            for (int j = 0; j < CLUSTER_ESTIMATORS; j++)
                block->weighting.weight[i][j] = *entry++;
        }
        if (!symmetric_invert(block->weighting.weight[0], CLUSTER_ESTIMATORS, MAX_SIGNALS, RIDGE)) {
            free(blocks);
            profile->clusters = NULL;
            return;
        }
    }
}

static void means_in(const Grid *grid, const Model *model, double mean[CLUSTER_ESTIMATORS])
{
    CLEANUP(tabulated_free) Tabulated table = laplace_tabulate(grid, model, VARIANT_BEST);
    const Moments moments = laplace_moments(&table, 0);
    mean[CLUSTER_PHIBAR2] = moments.moment[2];
    mean[CLUSTER_PHIBAR4] = moments.moment[4];
    mean[CLUSTER_PHIBAR6] = moments.moment[6];
    mean[CLUSTER_G_MIN] = moments.g_min;
}

bool clusters_predict(const Problem *problem, const Model *model, ClusterPrediction *prediction)
{
    Grid grid;
    if (problem->phase == PHASE_BROKEN || !laplace_grid(problem, model, 0, VARIANT_BEST, &grid))
        return false;
    means_in(&grid, model, prediction->mean);
    for (int j = 0; j < model_parameters(model); j++) {
        const double step = j < model->terms ? ACTION_STEP / grid.volume : ACTION_STEP;
        Model moved = *model;
        double mean[CLUSTER_ESTIMATORS];
        moved.parameter[j] += step;
        means_in(&grid, &moved, mean);
        for (int i = 0; i < CLUSTER_ESTIMATORS; i++)
            prediction->slope.row[i][j] = (mean[i] - prediction->mean[i]) / step;
    }
    return isfinite(prediction->mean[CLUSTER_G_MIN]);
}

double clusters_add(const ClusterSums *block, const ClusterPrediction *prediction,
                    const Model *model, double *gradient, double (*curvature)[MAX_PARAMETERS])
{
    double residual[CLUSTER_ESTIMATORS], chi2 = 0;
    for (int i = 0; i < CLUSTER_ESTIMATORS; i++)
        residual[i] = block->sum[i] - block->rows * prediction->mean[i];
    weighting_add(&block->weighting, model, &prediction->slope, residual, gradient, block->rows,
                  curvature);
    for (int i = 0; i < CLUSTER_ESTIMATORS; i++)
        chi2 += residual[i] *
                dot_product(block->weighting.weight[i], residual, CLUSTER_ESTIMATORS) / block->rows;
    return chi2;
}
