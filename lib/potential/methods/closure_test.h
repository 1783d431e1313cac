/* In one well the Legendre potential bends sharply just at J = 0, the edge of vsm's data, where
 * no χ² can show that a polynomial misses it. Nor does that fit see how the well was cut. So it is
 * repeated on exact points of the quartic double well with the same minimum and curvature. */
#pragma once

#include "potential/evidence/points.h"
#include "potential/solver/readout.h"

/* Leaves zeros where there is no such well, or no volume. `terms` is as for fit_choose. */
Systematics closure_test_in_well(const Problem *problem, const Points *points, int terms);
