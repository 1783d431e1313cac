/* Where a tabulated function passes through 0, by a polynomial through the nearest points. */
#pragma once

#include <stddef.h>

#include "base/estimate.h"

enum { MOST_NODES = 4 };

/* A value at the place is the sum of the nodes' values times their weights. */
typedef struct {
    double place;
    int count;
    size_t node[MOST_NODES];
    double weight[MOST_NODES];
} Stencil;

typedef struct {
    Stencil stencil;
    /* With a node more or less; the two differ by the error of interpolating. With only two points
     * it is the same. */
    Stencil rival;
    double slope; /* of the function there */
    double noise; /* of the place */
} Zero;

/* `x` rises, and `y` changes its sign between the points `left` and `right`. Any points between
 * those two are not used. */
Zero interpolation_zero(const double *x, const Estimate *y, size_t count, size_t left,
                        size_t right);

/* Another function at that place, with its own noise and the error of interpolating it. */
Estimate interpolation_at(const Zero *zero, const Estimate *y);
