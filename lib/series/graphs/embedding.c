/* An embedding is a projection on each axis, such that every edge steps along exactly one. */
#include "series/graphs/embedding.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"

typedef struct {
    const Graph *graph;
    Set bit[MAX_VERTICES][MAX_VERTICES]; /* of each loop edge; 0 for a bridge */
    Embeddings *result;
} Walk;

static Set reach_without_edge(Graph graph, int a, int b)
{
    graph_toggle(&graph, a, b);
    Set reached = set_of(a);
    for (int steps = 1; steps < graph.vertices; steps++)
        reached |= graph_step(&graph, reached);
    return reached;
}

static void sort_edges(Walk *walk)
{
    Embeddings *const result = walk->result;
    for (int a = 0; a < walk->graph->vertices; a++)
        for (int b = 0; b < a; b++) {
            if (!(walk->graph->neighbours[a] & set_of(b)))
                continue;
            const Set side = reach_without_edge(*walk->graph, a, b);
            if (side & set_of(b))
                walk->bit[a][b] = walk->bit[b][a] = set_of(result->loop_edges++);
            else
                result->beyond_bridge[result->bridges++] = side;
        }
}

/* Returns whether the vertex's edges to those already placed are short enough. */
static bool place(const Walk *walk, int vertex, int height, Set placed, Projection *projection)
{
    projection->height[vertex] = (int8_t)height;
    for (Set rest = walk->graph->neighbours[vertex] & placed; rest; rest &= rest - 1) {
        const int other = __builtin_ctz(rest), step = abs(height - projection->height[other]);
        if (step > (walk->bit[vertex][other] != 0))
            return false;
        projection->steps |= step * walk->bit[vertex][other];
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): once for each vertex */
static void project(const Walk *walk, Set placed, Projection so_far)
{
    Embeddings *const result = walk->result;
    const Set next = graph_step(walk->graph, placed) & ~placed;
    if (!next) {
        result->projections = grow(result->projections, result->count, sizeof so_far);
        result->projections[result->count++] = so_far;
        return;
    }
    const int vertex = __builtin_ctz(next),
              neighbour = __builtin_ctz(walk->graph->neighbours[vertex] & placed);
    for (int step = -1; step <= 1; step++) {
        Projection longer = so_far;
        if (place(walk, vertex, so_far.height[neighbour] + step, placed, &longer))
            project(walk, placed | set_of(vertex), longer);
    }
}

static Set all_loop_edges(const Embeddings *embeddings)
{
    return set_of(embeddings->loop_edges) - 1;
}

static void add_axis(Embeddings *embeddings, int dimensions)
{
    const Set all = all_loop_edges(embeddings);
    const int64_t *const line = embeddings->ways[1], *const fewer =
                                                         embeddings->ways[dimensions - 1];
    for (Set own = 0; own <= all; own++)
        for (Set others = all & ~own; line[own]; others = (others - 1) & all & ~own) {
            embeddings->ways[dimensions][own | others] += line[own] * fewer[others];
            if (!others)
                break;
        }
}

Embeddings embeddings_of(const Graph *graph)
{
    Embeddings result = {.count = 0};
    Walk walk = {.graph = graph, .result = &result};
    sort_edges(&walk);
    project(&walk, set_of(0), (Projection){.steps = 0});
    for (int d = 0; d <= MAX_DIMENSIONS; d++)
        result.ways[d] = allocate(set_of(result.loop_edges), sizeof(int64_t));
    result.ways[0][0] = 1;
    for (size_t i = 0; i < result.count; i++)
        result.ways[1][result.projections[i].steps]++;
    for (int d = 2; d <= MAX_DIMENSIONS; d++)
        add_axis(&result, d);
    return result;
}

void embeddings_free(Embeddings *embeddings)
{
    free(embeddings->projections);
    for (int d = 0; d <= MAX_DIMENSIONS; d++)
        free(embeddings->ways[d]);
}

double embeddings_count(const Embeddings *embeddings, int dimensions)
{
    return (double)embeddings->ways[dimensions][all_loop_edges(embeddings)] *
           pow(2 * dimensions, embeddings->bridges);
}

double embeddings_distance2(const Embeddings *embeddings, int dimensions, int a, int b)
{
    int64_t along_axis = 0;
    for (size_t i = 0; i < embeddings->count; i++) {
        const Projection *const p = &embeddings->projections[i];
        const int64_t distance = p->height[a] - p->height[b];
        along_axis += distance * distance *
                      embeddings->ways[dimensions - 1][all_loop_edges(embeddings) & ~p->steps];
    }
    int between = 0;
    for (int i = 0; i < embeddings->bridges; i++)
        between += set_size(embeddings->beyond_bridge[i] & (set_of(a) | set_of(b))) == 1;
    return (double)(dimensions * along_axis) * pow(2 * dimensions, embeddings->bridges) +
           between * embeddings_count(embeddings, dimensions);
}
