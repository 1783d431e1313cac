#include "stats/binned.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "stats/linear.h"

/* Enough to know an error to about 2%. */
enum { MAX_BINS = 8192 };

double *binned_deviations(const Binned *binned, int feature)
{
    return binned->deviation + (size_t)feature * binned->bins;
}

static Binned binned_allocate(int features, size_t rows, const Chains *bins)
{
    const size_t count = (size_t)features, total = chains_total(bins);
    size_t *const ends = allocate((size_t)bins->count, sizeof *ends);
    memcpy(ends, bins->ends, (size_t)bins->count * sizeof *ends);
    return (Binned){features,
                    rows,
                    total,
                    {bins->count, ends},
                    allocate(count, sizeof(double)),
                    allocate(count, sizeof(double)),
                    allocate(count * total, sizeof(double)),
                    allocate(total, sizeof(double))};
}

void binned_free(Binned *binned)
{
    free((void *)binned->chains.ends);
    free(binned->mean);
    free(binned->variance);
    free(binned->deviation);
    free(binned->share);
}

/* Sums are of differences from the first row, which spares the digits of a large offset. */
typedef struct {
    FeatureFunction *function;
    const void *context;
    double *origin, *row, *sum;
} Summation;

static void sum_bin(Binned *binned, const Summation *summation, size_t bin, size_t first,
                    size_t end)
{
    const int features = binned->features;
    double *restrict const sum = summation->sum, *restrict const squares = binned->variance;
    const double *const origin = summation->origin;
    memset(sum, 0, (size_t)features * sizeof *sum);
    for (size_t row = first; row < end; row++) {
        const double weight = summation->function(summation->context, row, summation->row);
        binned->share[bin] += weight;
        for (int f = 0; f < features; f++) {
            const double x = summation->row[f] - origin[f];
            sum[f] += weight * x;
            squares[f] += weight * x * x;
        }
    }
    for (int f = 0; f < features; f++) {
        binned_deviations(binned, f)[bin] = sum[f];
        binned->mean[f] += sum[f];
    }
}

static void centre(Binned *binned, const double *origin)
{
    double total = 0;
    for (size_t bin = 0; bin < binned->bins; bin++)
        total += binned->share[bin];
    for (size_t bin = 0; bin < binned->bins; bin++)
        binned->share[bin] /= total;
    for (int f = 0; f < binned->features; f++) {
        const double mean = binned->mean[f] / total;
        double *const deviation = binned_deviations(binned, f);
        for (size_t bin = 0; bin < binned->bins; bin++)
            deviation[bin] = deviation[bin] / total - mean * binned->share[bin];
        binned->variance[f] = fmax(0, binned->variance[f] / total - mean * mean);
        binned->mean[f] = origin[f] + mean;
    }
}

Binned binned_create(const Chains *rows, int features, FeatureFunction *function,
                     const void *context)
{
    const size_t width = (chains_total(rows) + MAX_BINS - 1) / MAX_BINS, count = (size_t)features;
    SCOPED size_t *ends = allocate((size_t)rows->count, sizeof *ends);
    size_t bin = 0, start = 0;
    for (int chain = 0; chain < rows->count; start = rows->ends[chain++])
        ends[chain] = bin += (rows->ends[chain] - start + width - 1) / width;
    Binned binned = binned_allocate(features, chains_total(rows), &(Chains){rows->count, ends});

    SCOPED double *scratch = allocate(3 * count, sizeof *scratch);
    const Summation summation = {function, context, scratch, scratch + count, scratch + 2 * count};
    function(context, 0, summation.origin);
    bin = start = 0;
    for (int chain = 0; chain < rows->count; start = rows->ends[chain++]) {
        const size_t end = rows->ends[chain];
        for (size_t first = start; first < end; first += width)
            sum_bin(&binned, &summation, bin++, first, first + width < end ? first + width : end);
    }
    centre(&binned, summation.origin);
    return binned;
}

Estimate binned_mean(const Binned *binned, int feature)
{
    const double *const deviations = binned_deviations(binned, feature);
    double variance = autocorrelation_sum(deviations, &binned->chains).variance;
    /* A series with a period can vary from row to row and yet not from bin to bin. */
    if (binned->variance[feature] > 0)
        variance = fmax(variance, binned->variance[feature] / pow((double)binned->rows, 2));
    return (Estimate){binned->mean[feature], sqrt(variance)};
}

double binned_tau(const Binned *binned, int feature)
{
    const double error = binned_mean(binned, feature).error;
    return error * error * (double)binned->rows / (2 * binned->variance[feature]);
}

static void add_multiple(double *to, double factor, const double *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] += factor * from[i];
}

void binned_apply_controls(Binned *binned, int first_control, int end)
{
    const int count = end - first_control;
    const size_t bins = binned->bins;
    SCOPED double *inverse = allocate((size_t)count * (size_t)(count + 1), sizeof *inverse);
    double *const overlap = inverse + (ptrdiff_t)count * count;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            inverse[i * count + j] =
                dot_product(binned_deviations(binned, first_control + i),
                            binned_deviations(binned, first_control + j), bins);
    if (!symmetric_invert(inverse, count, count, 1e-12))
        return;
    /* Fitting the coefficients hides a little noise, and adds as much again. */
    const double inflation = 1 / sqrt(1 - 2.0 * count / (double)bins);
    for (int f = 0; f < first_control; f++) {
        double *const deviations = binned_deviations(binned, f);
        for (int i = 0; i < count; i++)
            overlap[i] =
                dot_product(deviations, binned_deviations(binned, first_control + i), bins);
        for (int i = 0; i < count; i++) {
            const double slope =
                dot_product(inverse + (ptrdiff_t)i * count, overlap, (size_t)count);
            add_multiple(deviations, -slope, binned_deviations(binned, first_control + i), bins);
            binned->mean[f] -= slope * binned->mean[first_control + i];
        }
        add_multiple(deviations, inflation - 1, deviations, bins);
    }
}

/* The scatter between the groups, against the noise that is left within them. */
static double groups_agree(const Binned *binned, int feature, const int *group_of_bin, int groups)
{
    const double *const deviations = binned_deviations(binned, feature);
    SCOPED double *sum = allocate(2 * (size_t)groups + binned->bins, sizeof *sum);
    double *const share = sum + groups, *const within = share + groups;
    for (size_t bin = 0; bin < binned->bins; bin++) {
        sum[group_of_bin[bin]] += deviations[bin];
        share[group_of_bin[bin]] += binned->share[bin];
    }
    for (size_t bin = 0; bin < binned->bins; bin++)
        within[bin] = deviations[bin] -
                      binned->share[bin] * sum[group_of_bin[bin]] / share[group_of_bin[bin]];
    const SumVariance noise = autocorrelation_sum(within, &binned->chains);
    /* Taking out the groups' means takes this much of the noise with it. */
    const double lost = (double)groups * (2.0 * (double)noise.window + 1) / (double)binned->bins;
    if (lost > 0.25 || binned->bins < 100)
        return 1;
    double chi2 = 0;
    for (int group = 0; group < groups; group++)
        chi2 += share[group] > 0 ? sum[group] * sum[group] / share[group] : 0;
    return isnan(noise.variance) ? chi2 == 0
                                 : chi2_probability(chi2 * (1 - lost) / noise.variance, groups - 1);
}

/* By stretches of time, or if there are none, by chain. */
static double split_agrees(const Binned *binned, int feature, size_t stretches)
{
    SCOPED int *group = allocate(binned->bins, sizeof *group);
    const size_t *const ends = binned->chains.ends;
    size_t start = 0;
    for (int chain = 0; chain < binned->chains.count; start = ends[chain++])
        for (size_t bin = start; bin < ends[chain]; bin++)
            group[bin] =
                stretches ? (int)(stretches * (bin - start) / (ends[chain] - start)) : chain;
    return groups_agree(binned, feature, group, stretches ? (int)stretches : binned->chains.count);
}

double binned_chains_agree(const Binned *binned, int feature)
{
    return binned->chains.count > 1 ? split_agrees(binned, feature, 0) : 1;
}

double binned_stretches_agree(const Binned *binned, int feature)
{
    return fmin(split_agrees(binned, feature, 4), split_agrees(binned, feature, 32));
}

Binned binned_derive(const Binned *binned, int count, DeriveFunction *function, const void *context)
{
    Binned derived = binned_allocate(count, binned->rows, &binned->chains);
    memcpy(derived.share, binned->share, binned->bins * sizeof *derived.share);
    function(context, binned->mean, derived.mean);
    SCOPED double *means = allocate((size_t)binned->features + 2 * (size_t)count, sizeof *means);
    double *const above = means + binned->features, *const below = above + count;
    memcpy(means, binned->mean, (size_t)binned->features * sizeof *means);
    for (int f = 0; f < binned->features; f++) {
        const double step = 1e-4 * sqrt(binned->variance[f]);
        const double high = binned->mean[f] + step, low = binned->mean[f] - step;
        if (!(high > low))
            continue;
        means[f] = high;
        function(context, means, above);
        means[f] = low;
        function(context, means, below);
        means[f] = binned->mean[f];
        for (int d = 0; d < count; d++)
            if (above[d] != below[d] && !isnan(derived.mean[d]))
                add_multiple(binned_deviations(&derived, d), (above[d] - below[d]) / (high - low),
                             binned_deviations(binned, f), binned->bins);
    }
    return derived;
}

void binned_correlations(const Binned *binned, const int *features, int count, double *matrix)
{
    size_t window = 0;
    for (int i = 0; i < count; i++) {
        const size_t own =
            autocorrelation_sum(binned_deviations(binned, features[i]), &binned->chains).window;
        window = own > window ? own : window;
    }
    const size_t mean_length = binned->bins / (size_t)binned->chains.count;
    const size_t width = window + 1 < mean_length ? window + 1 : mean_length;
    const size_t size = binned->bins + (size_t)binned->chains.count * (width - 1);
    SCOPED double *smoothed = allocate((size_t)count * size, sizeof *smoothed);
    for (int i = 0; i < count; i++) {
        double *const series = smoothed + (size_t)i * size;
        autocorrelation_smooth(binned_deviations(binned, features[i]), &binned->chains, width,
                               series);
        const double norm = sqrt(dot_product(series, series, size));
        for (size_t k = 0; k < size; k++)
            series[k] /= norm;
    }
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            matrix[i * count + j] =
                dot_product(smoothed + (size_t)i * size, smoothed + (size_t)j * size, size);
}
