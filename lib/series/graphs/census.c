#include "series/graphs/census.h"

#include <stdlib.h>

#include "base/memory.h"

Census census_first(void)
{
    const Census census = {allocate(1, sizeof(Graph)), 1, 0};
    census.graphs[0].vertices = 1;
    return census;
}

static void add_with_edge(Census *census, Graph graph, int a, int b)
{
    graph.vertices += b == graph.vertices;
    graph_toggle(&graph, a, b);
    int odd = 0;
    for (int v = 0; v < graph.vertices; v++)
        odd += set_size(graph.neighbours[v]) % 2;
    if (odd > MAX_SOURCES + 2 * (MAX_EDGES - census->edges))
        return;
    double automorphisms;
    census->graphs = grow(census->graphs, census->count, sizeof graph);
    census->graphs[census->count++] = graph_canonical(&graph, &automorphisms);
}

static Set odd_steps_away(const Graph *graph, int vertex)
{
    Set reached = graph->neighbours[vertex];
    for (int steps = 1; steps < graph->vertices; steps += 2)
        reached = graph_step(graph, graph_step(graph, reached));
    return reached;
}

static void drop_repeats(Census *census)
{
    if (!census->count)
        return;
    qsort(census->graphs, census->count, sizeof(Graph), graph_compare);
    size_t kept = 1;
    for (size_t i = 1; i < census->count; i++)
        if (graph_compare(&census->graphs[i], &census->graphs[kept - 1]))
            census->graphs[kept++] = census->graphs[i];
    census->count = kept;
}

Census census_next(const Census *census)
{
    Census next = {NULL, 0, census->edges + 1};
    for (size_t i = 0; i < census->count; i++) {
        const Graph *const graph = &census->graphs[i];
        for (int a = 0; a < graph->vertices; a++) {
            const Set ends =
                (odd_steps_away(graph, a) & ~graph->neighbours[a]) | set_of(graph->vertices);
            for (int b = a + 1; b <= graph->vertices; b++)
                if (ends & set_of(b))
                    add_with_edge(&next, *graph, a, b);
        }
    }
    drop_repeats(&next);
    return next;
}
