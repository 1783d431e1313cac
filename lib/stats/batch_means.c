#include "stats/batch_means.h"

#include <math.h>

#include "base/memory.h"
#include "stats/linear.h"

enum { FEWEST_BATCHES = 10, FEWEST_TO_SUM = 40, MOST_TO_COMPARE = 160, RESOLVED_WINDOW = 3 };

/* An excess only raises the error, so it may be found by chance more often than a warning is. */
#define EXCESS_PROBABILITY 0.03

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

SumError batch_means_error(const double *deviations, const Chains *chains)
{
    size_t count = chains_total(chains);
    const double unit = unit_of(deviations, count);
    SCOPED double *batches = allocate(count, sizeof *batches);
    for (size_t i = 0; i < count; i++)
        batches[i] = deviations[i] * (1 / unit);
    SumVariance sum = autocorrelation_sum(batches, chains);
    /* Chains are independent, so a batch may straddle two. */
    for (size_t width = 2;
         !isnan(sum.variance) && (count = merge_pairs(batches, count)) >= FEWEST_BATCHES;
         width *= 2) {
        const double n = (double)count, squares = dot_product(batches, batches, count);
        /* Batches of an anticorrelated series would hide the rest of its cancellation. */
        const bool unresolved = count >= FEWEST_TO_SUM && sum.variance > squares &&
                                sum.window > RESOLVED_WINDOW * width / 2;
        const bool excess =
            count <= MOST_TO_COMPARE &&
            chi2_probability(n * squares / sum.variance, n - 1) < EXCESS_PROBABILITY;
        if (!(squares > 0) || (!unresolved && !excess))
            continue;
        sum = autocorrelation_sum(batches, &(Chains){1, &count});
        sum.window *= width;
        if (excess)
            sum.variance = fmax(sum.variance, squares * n / (n - 1));
    }
    return (SumError){unit * sqrt(sum.variance), sum.window};
}
