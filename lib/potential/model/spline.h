/* Even quintic B-splines. */
#pragma once

#include <stdbool.h>

enum { SPLINE_DEGREE = 5, FEWEST_SPLINES = (SPLINE_DEGREE + 3) / 2, SPACING_STEPS = 128 };

/* Rising values of φ̄, from 0. Knots, however many, are spread evenly over this list. */
typedef struct {
    double place[SPACING_STEPS + 1];
} KnotSpacing;

/* The value and the derivatives at x of `count` splines, which add up to 1. The end pieces go on
 * for ever. */
void spline_basis(const KnotSpacing *spacing, int count, double x,
                  double (*derivative)[SPLINE_DEGREE + 1]);
