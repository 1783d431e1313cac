#include "stats/pareto.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#include "base/memory.h"

/* From an index of 1/2 there is no variance. The runs that miss the tail, and so are furthest off,
 * also find too small an index, so the limit is lower. */
#define HEAVY_INDEX 0.4

/* In a short run the index must also differ from 0 by this many of its errors, 1/√tail. */
#define SIGNIFICANT 3.3

/* A power law lets a few values make up the variance. Where many do, a high index comes from a
 * second hump, which is well sampled. */
enum { MANY_TERMS = 30, SHORTEST_TAIL = 10 };

/* The likeliest k for a given θ = −k/σ. */
static double shape_at(double theta, const double *excess, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += log1p(-theta * excess[i]);
    return sum / (double)count;
}

/* Zhang and Stephens (2009): θ is averaged over a grid, by its likelihood. The excesses fall. */
static double fit_shape(const double *excess, size_t count)
{
    const double n = (double)count, quartile = excess[count - (count + 2) / 4];
    const int points = 30 + (int)sqrt(n);
    double peak = -INFINITY, total = 0, weighted = 0;
    for (int j = 0; j < points; j++) {
        const double theta = 1 / excess[0] + (1 - sqrt(points / (j + 0.5))) / (3 * quartile);
        const double k = shape_at(theta, excess, count);
        const double log_likelihood = n * (log(-theta / k) - k - 1);
        if (isnan(log_likelihood))
            continue;
        const double rescale = exp(fmin(0, peak - log_likelihood));
        peak = fmax(peak, log_likelihood);
        total = total * rescale + exp(log_likelihood - peak);
        weighted = weighted * rescale + theta * exp(log_likelihood - peak);
    }
    return shape_at(weighted / total, excess, count);
}

/* (Σx²)²/Σx⁴: how many values make up the variance. */
static double effective_terms(const double *values, size_t count, double largest)
{
    double squares = 0, fourths = 0;
    for (size_t i = 0; i < count; i++) {
        const double square = (values[i] / largest) * (values[i] / largest);
        squares += square;
        fourths += square * square;
    }
    return squares * squares / fourths;
}

Tail pareto_tail(const double *deviations, size_t count)
{
    const Tail light = {NAN, false};
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fabs(deviations[i]) > fabs(largest) ? deviations[i] : largest;
    size_t tail = (size_t)fmin((double)count / 5, 3 * sqrt((double)count));
    if (tail < SHORTEST_TAIL || !(effective_terms(deviations, count, largest) < MANY_TERMS))
        return light;
    SCOPED double *excess = allocate(tail + 1, sizeof *excess);
    (largest > 0 ? gsl_sort_largest : gsl_sort_smallest)(excess, tail + 1, deviations, 1, count);
    for (size_t i = 0; i < tail; i++)
        excess[i] = (excess[i] - excess[tail]) / largest;
    /* Discrete values tie with the threshold, but for rounding. */
    while (tail > 0 && !(excess[tail - 1] > 1e-9))
        tail--;
    if (tail < SHORTEST_TAIL)
        return light;
    const double index = fit_shape(excess, tail);
    return (Tail){index, index > fmax(HEAVY_INDEX, SIGNIFICANT / sqrt((double)tail))};
}
