/* The connected bipartite graphs, each once: only these fit on a hypercubic lattice. */
#pragma once

#include <stddef.h>

#include "series/graphs/graph.h"

typedef struct {
    Graph *graphs; /* to be freed */
    size_t count;
    int edges;
} Census;

/* The lone vertex. */
Census census_first(void);

/* Those with one edge more. It leaves out graphs with so many vertices of odd degree that neither
 * the sources nor further lines could make them all even. */
Census census_next(const Census *census);
