/* Small dense symmetric matrices, stored by rows `stride` apart, through GSL. */
#pragma once

#include <stdbool.h>

/* Makes GSL return its errors and not abort. Call it once, before any other use of GSL. */
void numerics_init(void);

/* Inverts in place. Fails, quietly, unless the matrix is positive and well conditioned once its
 * diagonal is scaled to 1. `ridge` is added to that diagonal first. */
bool symmetric_invert(double *matrix, int size, int stride, double ridge);

/* Replaces a covariance by directions (rows) of one standard deviation that are independent. */
void covariance_directions(double *matrix, int size, int stride);

/* The chance of a χ² this large. */
double chi2_probability(double chi2, double dof);

/* Below this chance, data are said to contradict what was assumed of them. */
#define BAD_FIT_PROBABILITY 1e-4
