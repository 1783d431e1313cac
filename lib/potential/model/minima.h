/* The wells of a model, as the list of its local minima. */
#pragma once

#include "analysis/rows/phase.h"
#include "potential/model/model.h"

enum { MAX_WELLS = 8 };

/* By depth, the deepest first. There is at least one, since an end of the range counts if the
 * potential falls towards it. The places are rough. */
typedef struct {
    int count;
    double phi[MAX_WELLS], potential[MAX_WELLS];
} Minima;

Minima minima_find(const Model *model, Range range);

/* The exact minimum of U − J φ̄ near a place, or nan. */
double minimum_under_source(const Model *model, double phi, double source);

/* The same at J = 0; nan if there is none at φ̄ > 0. */
double minimum_refine(const Model *model, double phi);
