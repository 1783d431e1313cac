/* Means of several features of a time series, and of functions of those means, with errors.
 * Rows are first summed in short bins, which keeps every error and bounds the cost. */
#pragma once

#include "base/estimate.h"
#include "stats/autocorrelation.h"

/* Writes the features of one row, and returns its weight. */
typedef double FeatureFunction(const void *context, size_t row, double *features);

typedef struct {
    int features;
    size_t rows, bins;
    Chains chains;     /* of bins */
    double *mean;      /* of each feature */
    double *spread;    /* of each feature: its standard deviation from row to row */
    double *deviation; /* of each feature in each bin; a feature's sum to its mean's fluctuation */
    double *share;     /* of each bin in the total weight */
} Binned;

Binned binned_create(const Chains *rows, int features, FeatureFunction *function,
                     const void *context);
void binned_free(Binned *binned);

double *binned_deviations(const Binned *binned, int feature);

/* The error is nan where the series is constant or a single row. */
Estimate binned_mean(const Binned *binned, int feature);

/* τ_int in rows. */
double binned_tau(const Binned *binned, int feature);

/* The rows over which correlations were found. A weak, slow mode makes it many τ. */
double binned_window(const Binned *binned, int feature);

/* Features from `first_control` up to `end` have a true mean of zero. This subtracts from each
 * earlier feature the combination of them that leaves it quietest. */
void binned_apply_controls(Binned *binned, int first_control, int end);

typedef void DeriveFunction(const void *context, const double *means, double *derived);

/* The functions of the means, linearised, as features of their own. */
Binned binned_derive(const Binned *binned, int count, DeriveFunction *function,
                     const void *context);

/* Fills a count × count matrix with the correlations of some features' means. */
void binned_correlations(const Binned *binned, const int *features, int count, double *matrix);
