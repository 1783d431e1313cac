#pragma once

#include <math.h>

typedef struct {
    double value, error;
} Estimate;

typedef struct {
    double low, high;
} Range;

/* The mean and standard deviation of a distribution. */
typedef struct {
    double mean, width;
} Spread;

/* Counts in the error the shift to another answer that would have done as well. */
static inline Estimate estimate_widened(Estimate estimate, double other)
{
    return (Estimate){estimate.value, hypot(estimate.error, other - estimate.value)};
}
