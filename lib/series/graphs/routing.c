#include "series/graphs/routing.h"

void multigraph_join(Multigraph *graph, int a, int b, int lines)
{
    graph->lines[a][b] += lines;
    graph->lines[b][a] = graph->lines[a][b];
}

/* Of those with legs left, or −1. It has the fewest pairings. */
static int simplest_vertex(const Multigraph *graph, const int *legs)
{
    int best = -1;
    for (int v = 0; v < graph->vertices; v++)
        if (legs[v] > 0 && (best < 0 || legs[v] < legs[best]))
            best = v;
    return best;
}

static int next_neighbour(const Multigraph *graph, int vertex, int from)
{
    while (from <= SOURCES_VERTEX && !graph->lines[vertex][from])
        from++;
    return from;
}

/* NOLINTBEGIN(misc-no-recursion): each level takes a line away */

/* A line from a vertex to itself closes, or joins the path of one of the other legs. */
static Routings routings_with_loop(Multigraph *graph, int *legs, int vertex)
{
    legs[vertex] -= 2;
    Routings sum = routings_of(graph, legs);
    for (int power = ROUTING_POWERS - 1; power >= 0; power--)
        sum.of_power[power] =
            (1 + legs[vertex]) * sum.of_power[power] + (power ? sum.of_power[power - 1] : 0);
    legs[vertex] += 2;
    return sum;
}

static Routings routings_with_line(Multigraph *graph, int *legs, int a, int b)
{
    if (a == b)
        return a == SOURCES_VERTEX ? routings_of(graph, legs) : routings_with_loop(graph, legs, a);
    multigraph_join(graph, a, b, 1);
    const Routings sum = routings_of(graph, legs);
    multigraph_join(graph, a, b, -1);
    return sum;
}

/* Pairing the lines to a and to b leaves one line from a to b. */
Routings routings_of(Multigraph *graph, int *legs)
{
    const int vertex = simplest_vertex(graph, legs);
    if (vertex < 0)
        return (Routings){{1}};
    const int a = next_neighbour(graph, vertex, 0);
    Routings sum = {{0}};
    legs[vertex] -= 2;
    multigraph_join(graph, vertex, a, -1);
    for (int b = a; (b = next_neighbour(graph, vertex, b)) <= SOURCES_VERTEX; b++) {
        const int choices = graph->lines[vertex][b];
        multigraph_join(graph, vertex, b, -1);
        const Routings rest = routings_with_line(graph, legs, a, b);
        multigraph_join(graph, vertex, b, 1);
        for (int power = 0; power < ROUTING_POWERS; power++)
            sum.of_power[power] += choices * rest.of_power[power];
    }
    multigraph_join(graph, vertex, a, 1);
    legs[vertex] += 2;
    return sum;
}

/* NOLINTEND(misc-no-recursion) */
