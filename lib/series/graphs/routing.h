/* The factor of a graph for a field with N components (Lüscher and Weisz, Nucl. Phys. B300, 325).
 * Each vertex pairs its legs in every way, and each closed path then counts N. */
#pragma once

#include "series/graphs/graph.h"

/* Sources all point one way, so they end on one further vertex, which pairs nothing. */
enum { SOURCES_VERTEX = MAX_VERTICES };

typedef struct {
    int vertices;
    uint8_t lines[MAX_VERTICES + 1][MAX_VERTICES + 1]; /* symmetric */
} Multigraph;

/* A polynomial in N − 1. */
typedef struct {
    double of_power[ROUTING_POWERS];
} Routings;

/* Adds this many lines between two vertices, or removes them. */
void multigraph_join(Multigraph *graph, int a, int b, int lines);

/* The number of pairings, each with its power of N. `legs` has each vertex's. Both are changed on
 * the way, and restored. */
Routings routings_of(Multigraph *graph, int *legs);
