/* Rows that cannot have come from the action, such as a diverged sample of a model. A few of them
 * widen an identity's error until any failure is hidden. */
#pragma once

#include "analysis/checks/identities.h"

typedef struct {
    size_t count;
    double *mask; /* of all rows, with 0 for these; NULL if there are none */
    Text names;   /* of the first few */
} WildRows;

/* Rows of negligible weight are never wild. `mask` may be NULL. */
WildRows wild_rows_find(const Samples *samples, const double *mask);
void wild_rows_free(WildRows *wild);
