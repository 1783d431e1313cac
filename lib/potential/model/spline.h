/* Even quintic B-splines on [−1, 1]. The knots lie closer towards the ends, where the wells are. */
#pragma once

#include "potential/model/model.h"

enum { SPLINE_DEGREE = 5, FEWEST_SPLINES = (SPLINE_DEGREE + 3) / 2 };

/* The derivatives at x of `count` of them, which add up to 1. The end pieces go on for ever. */
void spline_basis(int count, double x, double (*derivative)[MAX_DERIVATIVE + 1]);
