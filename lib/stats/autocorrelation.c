#include "stats/autocorrelation.h"

#include <math.h>

size_t chains_total(const Chains *chains)
{
    return chains->count ? chains->ends[chains->count - 1] : 0;
}

double dot_product(const double *a, const double *b, size_t count)
{
    double sum[4] = {0}; /* independent sums, which the processor overlaps */
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t k = 0; k < 4; k++)
            sum[k] += a[i + k] * b[i + k];
    for (; i < count; i++)
        sum[0] += a[i] * b[i];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* Σ x(i) x(i + lag) within the chains; adds the number of its terms to *pairs. */
static double lagged_sum(const double *x, const Chains *chains, size_t lag, double *pairs)
{
    double sum = 0;
    size_t start = 0;
    for (int chain = 0; chain < chains->count; start = chains->ends[chain++]) {
        if (start + lag >= chains->ends[chain])
            continue;
        const size_t terms = chains->ends[chain] - start - lag;
        sum += dot_product(x + start, x + start + lag, terms);
        *pairs += (double)terms;
    }
    return sum;
}

SumVariance autocorrelation_sum(const double *deviations, const Chains *chains)
{
    const double count = (double)chains_total(chains);
    double lagged_pairs = 0, unused = 0;
    const double squares = lagged_sum(deviations, chains, 0, &unused);
    if (count < 2 || !(squares > 0))
        return (SumVariance){NAN, 0};
    double lagged = lagged_sum(deviations, chains, 1, &lagged_pairs);
    size_t window = 1;
    for (;; window += 2) {
        double pairs = 0;
        double next = lagged_sum(deviations, chains, window + 1, &pairs);
        next += lagged_sum(deviations, chains, window + 2, &pairs);
        if (!(next > 0))
            break;
        lagged += next;
        lagged_pairs += pairs;
    }
    /* Each product falls short by the variance of the mean. */
    const double share = (count + 2 * lagged_pairs) / (count * count);
    const double variance = (squares + 2 * lagged) / (1 - fmin(share, 0.5));
    /* Noise can cancel a short series' sum altogether. Its entries' own scatter is safe. */
    const bool credible = variance > squares * fmin(0.5, 2 / sqrt(count));
    const double independent = squares * count / (count - 1);
    return (SumVariance){credible      ? variance
                         : count < 100 ? independent
                                       : squares * 2 / sqrt(count),
                         window};
}

double autocorrelation_time(double *series, const Chains *chains)
{
    const size_t count = chains_total(chains);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += series[i];
    for (size_t i = 0; i < count; i++)
        series[i] -= sum / (double)count;
    return autocorrelation_sum(series, chains).variance / (2 * dot_product(series, series, count));
}

size_t autocorrelation_smooth(const double *deviations, const Chains *chains, size_t width,
                              double *smoothed)
{
    size_t written = 0, start = 0;
    for (int chain = 0; chain < chains->count; start = chains->ends[chain++]) {
        const size_t end = chains->ends[chain];
        double sum = 0;
        for (size_t i = start; i + 1 < end + width; i++) {
            sum += (i < end ? deviations[i] : 0) - (i >= start + width ? deviations[i - width] : 0);
            smoothed[written++] = sum;
        }
    }
    return written;
}
