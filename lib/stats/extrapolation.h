/* The infinite lattice, from a fit of limit + c/N^power. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double extent, value, error;
} SizedEstimate;

typedef struct {
    double value, error, power, chi2, smallest, largest;
    int dof;
} Limit;

/* Sorts the points, and drops the smallest while χ² is poor. The error spans the limits whose χ² is
 * within 1 of the least, at any power from `low` to `high`, and the shift on dropping one more. */
bool extrapolate(SizedEstimate *points, size_t count, double low, double high, Limit *limit);
