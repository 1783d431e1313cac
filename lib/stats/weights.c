#include "stats/weights.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "base/memory.h"
#include "stats/binned.h"

double weights_from_logarithms(const double *logarithms, size_t count, double *weights)
{
    const double largest = gsl_stats_max(logarithms, 1, count);
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += (weights[i] = exp(logarithms[i] - largest)) / (double)count;
    for (size_t i = 0; i < count; i++)
        weights[i] /= mean;
    return largest + log(mean);
}

double weights_effective_fraction(const double *weights, size_t count)
{
    return weights ? (double)count / dot_product(weights, weights, count) : 1;
}

double weights_effective_rows(const double *weights, size_t count)
{
    return weights_effective_fraction(weights, count) * (double)count;
}

static double weight_as_feature(const void *weights, size_t row, double *feature)
{
    *feature = ((const double *)weights)[row];
    return 1;
}

Tail weights_tail(const Chains *chains, const double *weights)
{
    CLEANUP(binned_free) Binned binned = binned_create(chains, 1, weight_as_feature, weights);
    return pareto_tail(binned_deviations(&binned, 0), binned.bins);
}

bool weights_are_uneven(const Chains *chains, const double *weights)
{
    return weights_effective_rows(weights, chains_total(chains)) < FEWEST_EFFECTIVE_ROWS ||
           weights_tail(chains, weights).is_heavy;
}
