/* Observables that show whether a sampler treats all sites and axes alike. Convolutions, masks and
 * padding get these wrong, and lattice averages hide that. */
#pragma once

#include "lattice/ensemble.h"

enum { MAX_PATTERNS = 2 + 3 * MAX_DIMENSIONS };

typedef struct {
    char name[24];
    bool vanishes; /* its mean is exactly 0, by the lattice's symmetry */
} Pattern;

/* Describes those of a lattice, and returns their number. */
int patterns_list(const Lattice *lattice, Pattern patterns[MAX_PATTERNS]);

/* Their values on one configuration, in the same order, and averaged over its components. */
void patterns_measure(const Theory *theory, const double *field, double *values);
