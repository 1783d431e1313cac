/* Small simple graphs, and the one labelling that all copies of a graph share. */
#pragma once

#include <stdint.h>

#include "series/cumulant_polynomials.h"

enum { MAX_EDGES = MAX_HOPPING_ORDER, MAX_VERTICES = MAX_EDGES + 1 };

/* Of vertices or of edges, one bit each. */
typedef uint16_t Set;

typedef struct {
    uint16_t vertices;
    Set neighbours[MAX_VERTICES];
} Graph;

static inline Set set_of(int member)
{
    return (Set)(1U << member);
}

static inline int set_size(Set set)
{
    return __builtin_popcount(set);
}

/* Adds the edge, or removes it. */
void graph_toggle(Graph *graph, int a, int b);

/* The vertices one step from any of these. */
Set graph_step(const Graph *graph, Set from);

/* An order, for qsort. */
int graph_compare(const void *a, const void *b);

/* Two graphs have the same result if and only if they are isomorphic. */
Graph graph_canonical(const Graph *graph, double *automorphisms);
