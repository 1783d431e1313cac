/* The tests of somebody's samples, against a reference ensemble or an exact value. */
#pragma once

#include "judge/draws.h"
#include "lattice/label.h"

enum { MAX_TESTS = 17 + MAX_PATTERNS };

typedef struct {
    Label name;
    Estimate value, reference;
    double sigmas, tolerance; /* their difference over its error, and how large that may be */
    double bound;             /* the difference that is excluded with 95% confidence */
} Test;

typedef struct {
    Test test[MAX_TESTS];
    int count;
    size_t modes;            /* of these only the worst has its test in the list */
    double propagator_bound; /* the largest of their bounds, relative to the propagator */
} Comparison;

bool comparison_make(Draws *samples, Draws *reference, Comparison *comparison);

/* Adds a test of two estimates with Gaussian errors. */
void comparison_add(Comparison *comparison, const char *name, Estimate value, Estimate reference);

/* NULL if there is none of that name. */
const Test *comparison_find(const Comparison *comparison, const char *name);

/* |sigmas| over the tolerance; infinite if there is no telling. */
double test_excess(const Test *test);
