/* Observables that show whether a sampler treats all the directions of the field alike: the mean of
 * each component, those of their products, and that of the sum of their fourth powers. */
#pragma once

#include "lattice/label.h"

/* None for one component. */
size_t directions_count(int components);

void directions_measure(const Theory *theory, const double *field, float *values);
Label directions_name(int components, size_t index);
