/* Canonical labels by individualisation and refinement (McKay and Piperno, arXiv:1301.1493). */
#include "series/graphs/graph.h"

#include <string.h>

void graph_toggle(Graph *graph, int a, int b)
{
    graph->neighbours[a] ^= set_of(b);
    graph->neighbours[b] ^= set_of(a);
}

Set graph_step(const Graph *graph, Set from)
{
    Set to = 0;
    for (; from; from &= from - 1)
        to |= graph->neighbours[__builtin_ctz(from)];
    return to;
}

int graph_compare(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Graph));
}

typedef struct {
    uint64_t of[MAX_VERTICES];
} Colours;

static uint64_t scramble(uint64_t x)
{
    x = (x + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return (x ^ x >> 29) * UINT64_C(0xbf58476d1ce4e5b9) >> 1;
}

/* A vertex's rank is the number of vertices with a lower colour. Returns the ranks that occur. */
static Set rank_vertices(const Graph *graph, const Colours *colours, int *rank)
{
    Set ranks = 0;
    for (int v = 0; v < graph->vertices; v++) {
        rank[v] = 0;
        for (int u = 0; u < graph->vertices; u++)
            rank[v] += colours->of[u] < colours->of[v];
        ranks |= set_of(rank[v]);
    }
    return ranks;
}

/* Mixes the neighbours' colours into each vertex's, until that tells no more of them apart. */
static Set refine(const Graph *graph, Colours *colours, int *rank)
{
    for (int kinds = 0;;) {
        const Colours before = *colours;
        for (int v = 0; v < graph->vertices; v++) {
            colours->of[v] = scramble(scramble(before.of[v]));
            for (Set rest = graph->neighbours[v]; rest; rest &= rest - 1)
                colours->of[v] += scramble(before.of[__builtin_ctz(rest)]);
        }
        const Set ranks = rank_vertices(graph, colours, rank);
        if (set_size(ranks) == kinds || (kinds = set_size(ranks)) == graph->vertices)
            return ranks;
    }
}

typedef struct {
    Graph least;
    double labellings; /* that give it */
} Search;

static void offer(const Graph *graph, const int *label, double copies, Search *search)
{
    Graph relabelled = {.vertices = graph->vertices};
    for (int v = 0; v < graph->vertices; v++)
        for (Set rest = graph->neighbours[v]; rest; rest &= rest - 1)
            relabelled.neighbours[label[v]] |= set_of(label[__builtin_ctz(rest)]);
    const int order = search->labellings ? graph_compare(&relabelled, &search->least) : -1;
    if (order < 0)
        *search = (Search){relabelled, copies};
    else if (order == 0)
        search->labellings += copies;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most once for each vertex */
static void try_labellings(const Graph *graph, Colours colours, double copies, Search *search)
{
    int rank[MAX_VERTICES];
    const Set ranks = refine(graph, &colours, rank);
    const int shared = __builtin_ctz(~(unsigned)ranks) - 1;
    if (set_size(ranks) == graph->vertices)
        offer(graph, rank, copies, search);
    else
        for (int v = 0; v < graph->vertices; v++) {
            /* Vertices with the same neighbours lead to the same graphs; the first stands in. */
            Set twins = 0;
            for (int u = 0; u < graph->vertices; u++)
                if (rank[u] == shared && graph->neighbours[u] == graph->neighbours[v])
                    twins |= set_of(u);
            if (!twins || __builtin_ctz(twins) != v)
                continue;
            Colours split = colours;
            split.of[v] = scramble(~split.of[v]);
            try_labellings(graph, split, copies * set_size(twins), search);
        }
}

Graph graph_canonical(const Graph *graph, double *automorphisms)
{
    Search search = {.labellings = 0};
    try_labellings(graph, (Colours){{0}}, 1, &search);
    *automorphisms = search.labellings;
    return search.least;
}
