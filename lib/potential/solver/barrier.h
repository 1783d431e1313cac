/* The barriers in a landscape that has both sides of φ̄ = 0. All are in V Ũ. */
#pragma once

#include "potential/solver/fit.h"

typedef struct {
    Estimate height;
    /* How far the action falls from half-way between the two wells, over a fifth of the way to
     * each. That is 0 once the box holds two separate walls. */
    Estimate top_drop;
    /* The rise from the deepest well to φ̄ = 0. */
    Estimate centre;
} Barrier;

Barrier barrier_unknown(void);

/* That of the way out of one well. */
Barrier barrier_of_basin(const Landscape *landscape, const Basins *basins, int index);

/* That of the deepest well of an even model of Ũ. Without a central well its top is at 0. */
Barrier barrier_of_fit(const Problem *problem, const Fit *fit);
