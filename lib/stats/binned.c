#include "stats/binned.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "stats/batch_means.h"
#include "stats/linear.h"

/* This many bins are enough to know an error to about 2%. */
enum { MAX_BINS = 8192, ROWS_FOR_UNITS = 8 };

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
    free(binned->spread);
    free(binned->deviation);
    free(binned->share);
}

/* Sums are of differences from the first row, which spares the digits of a large offset. Squares
 * are of those times `scale`, which keeps them from underflow and overflow. */
typedef struct {
    FeatureFunction *function;
    const void *context;
    double *origin, *scale, *row, *sum;
} Summation;

static void choose_scales(const Binned *binned, const Summation *summation)
{
    double *const scale = summation->scale;
    for (size_t i = 0; i < ROWS_FOR_UNITS; i++) {
        summation->function(summation->context, i * binned->rows / ROWS_FOR_UNITS, summation->row);
        for (int f = 0; f < binned->features; f++)
            scale[f] = fmax(scale[f], fabs(summation->row[f]));
    }
    for (int f = 0; f < binned->features; f++)
        scale[f] = isnormal(scale[f]) ? ldexp(1, -ilogb(scale[f])) : 1;
}

static void sum_bin(Binned *binned, const Summation *summation, size_t bin, size_t first,
                    size_t end)
{
    const int features = binned->features;
    double *restrict const sum = summation->sum, *restrict const squares = binned->spread;
    const double *const origin = summation->origin, *const scale = summation->scale;
    memset(sum, 0, (size_t)features * sizeof *sum);
    for (size_t row = first; row < end; row++) {
        const double weight = summation->function(summation->context, row, summation->row);
        binned->share[bin] += weight;
        for (int f = 0; f < features; f++) {
            const double x = summation->row[f] - origin[f];
            sum[f] += weight * x;
            squares[f] += weight * (scale[f] * x) * (scale[f] * x);
        }
    }
    for (int f = 0; f < features; f++) {
        binned_deviations(binned, f)[bin] = sum[f];
        binned->mean[f] += sum[f];
    }
}

static void centre(Binned *binned, const Summation *summation)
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
        const double scale = summation->scale[f];
        binned->spread[f] = sqrt(fmax(0, binned->spread[f] / total - pow(scale * mean, 2))) / scale;
        binned->mean[f] = summation->origin[f] + mean;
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

    SCOPED double *scratch = allocate(4 * count, sizeof *scratch);
    const Summation summation = {
        function, context, scratch, scratch + count, scratch + 2 * count, scratch + 3 * count};
    function(context, 0, summation.origin);
    choose_scales(&binned, &summation);
    bin = start = 0;
    for (int chain = 0; chain < rows->count; start = rows->ends[chain++]) {
        const size_t end = rows->ends[chain];
        for (size_t first = start; first < end; first += width)
            sum_bin(&binned, &summation, bin++, first, first + width < end ? first + width : end);
    }
    centre(&binned, &summation);
    return binned;
}

Estimate binned_mean(const Binned *binned, int feature)
{
    double error = batch_means_error(binned_deviations(binned, feature), &binned->chains).error;
    /* A series with a period can vary from row to row and yet not from bin to bin. */
    if (binned->spread[feature] > 0)
        error = fmax(error, binned->spread[feature] / (double)binned->rows);
    return (Estimate){binned->mean[feature], error};
}

double binned_tau(const Binned *binned, int feature)
{
    return pow(binned_mean(binned, feature).error / binned->spread[feature], 2) *
           (double)binned->rows / 2;
}

double binned_window(const Binned *binned, int feature)
{
    const SumError sum = batch_means_error(binned_deviations(binned, feature), &binned->chains);
    return (double)sum.window * (double)binned->rows / (double)binned->bins;
}

static void add_multiple(double *to, double factor, const double *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] += factor * from[i];
}

/* A fit passes close to a bin of high leverage h, whatever its noise. This gives 1/(1 − h), which
 * makes a residual that of a fit without its bin (MacKinnon and White, 1985). To be freed. */
static double *leave_one_out_factors(const Binned *binned, int first_control, int count,
                                     const double *inverse)
{
    double *const factor = allocate(binned->bins, sizeof *factor);
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++) {
            const double *const a = binned_deviations(binned, first_control + i),
                                *const b = binned_deviations(binned, first_control + j);
            const double weight = (i == j ? 1 : 2) * inverse[i * count + j];
            for (size_t bin = 0; bin < binned->bins; bin++)
                factor[bin] += weight * a[bin] * b[bin];
        }
    for (size_t bin = 0; bin < binned->bins; bin++)
        factor[bin] = 1 / fmax(1 - factor[bin], 1 / (double)binned->bins);
    return factor;
}

static void inflate(const Binned *binned, double *deviations, const double *factor)
{
    const double total = dot_product(deviations, factor, binned->bins);
    for (size_t bin = 0; bin < binned->bins; bin++)
        deviations[bin] = deviations[bin] * factor[bin] - total * binned->share[bin];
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
    SCOPED double *factor = leave_one_out_factors(binned, first_control, count, inverse);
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
        inflate(binned, deviations, factor);
    }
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
        /* A small difference of two means, such as 1/Z, is linear only over a tiny step. The mean's
         * own size keeps that above rounding. */
        const double step = fmax(1e-7 * binned->spread[f],
                                 fmin(1e-4 * binned->spread[f], 1e-8 * fabs(binned->mean[f])));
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
