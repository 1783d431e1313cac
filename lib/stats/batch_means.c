#include "stats/batch_means.h"

#include <math.h>

#include "base/memory.h"
#include "stats/slow_modes.h"

enum { FEWEST_TO_SUM = 40, RESOLVED_WINDOW = 3, MOST_FOR_SPECTRUM = 160 };
enum { TAUS_PER_WINDOW = 3 }; /* about where Geyer's sum stops for a mode that it sees */

/* A power of two near the largest entry, so that squares neither underflow nor overflow. */
static double unit_of(const double *x, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    return isnormal(largest) ? ldexp(1, ilogb(largest)) : 1;
}

static size_t merge_pairs(double *x, size_t count)
{
    for (size_t i = 0; i < count; i += 2)
        x[i / 2] = x[i] + (i + 1 < count ? x[i + 1] : 0);
    return (count + 1) / 2;
}

/* Sums the autocorrelations again on batches of doubling length, for as long as the window spans
 * many of them. Chains are independent, so a batch may straddle two. Overwrites the series. */
static SumVariance sum_on_batches(double *series, const Chains *chains)
{
    SumVariance sum = autocorrelation_sum(series, chains);
    size_t count = chains_total(chains);
    for (size_t width = 2; sum.window > RESOLVED_WINDOW * width / 2 &&
                           (count = merge_pairs(series, count)) >= FEWEST_TO_SUM;
         width *= 2) {
        /* Batches of an anticorrelated series would hide the rest of its cancellation. */
        const double squares = dot_product(series, series, count);
        if (squares > 0 && sum.variance > squares) {
            sum = autocorrelation_sum(series, &(Chains){1, &count});
            sum.window *= width;
        }
    }
    return sum;
}

/* Looks among the waves that are longer than the window. Overwrites the series. */
static SlowMode mode_beyond_window(double *series, size_t count, SumVariance sum)
{
    const int waves = (int)(count / (2 * sum.window + 1));
    while (count > MOST_FOR_SPECTRUM)
        count = merge_pairs(series, count);
    return slow_mode_find(series, count, sum.variance, waves);
}

SumError batch_means_error(const double *deviations, const Chains *chains)
{
    const size_t count = chains_total(chains);
    const double unit = unit_of(deviations, count);
    SCOPED double *series = allocate(2 * count, sizeof *series);
    double *const copy = series + count;
    for (size_t i = 0; i < count; i++)
        copy[i] = series[i] = deviations[i] * (1 / unit);
    const SumVariance sum = sum_on_batches(series, chains);
    if (isnan(sum.variance))
        return (SumError){NAN, 0};
    const SlowMode mode = mode_beyond_window(copy, count, sum);
    return (SumError){unit * sqrt(sum.variance * mode.factor),
                      sum.window + (size_t)(TAUS_PER_WINDOW * mode.tau * (double)count)};
}
