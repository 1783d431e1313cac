#include "stats/weights.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "stats/autocorrelation.h"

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
