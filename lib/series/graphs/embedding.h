/* Free embeddings of a graph in the hypercubic lattices: every edge is a link, vertices may
 * coincide, and one of them is held at the origin. */
#pragma once

#include <stddef.h>

#include "series/graphs/graph.h"

/* One coordinate of every vertex, and the edges along which it changes. */
typedef struct {
    int8_t height[MAX_VERTICES];
    Set steps;
} Projection;

typedef struct {
    /* A bridge points anywhere, whatever the other edges do, so it is left out of projections. */
    Set beyond_bridge[MAX_EDGES];
    int bridges, loop_edges;
    Projection *projections;
    size_t count;
    /* ways[d][S] places the loop edges S in d dimensions, with the others of length 0. */
    int64_t *ways[MAX_DIMENSIONS + 1];
} Embeddings;

Embeddings embeddings_of(const Graph *graph);
void embeddings_free(Embeddings *embeddings);

double embeddings_count(const Embeddings *embeddings, int dimensions);

/* Their sum of the squared distance between two vertices. */
double embeddings_distance2(const Embeddings *embeddings, int dimensions, int a, int b);
