/* A program for the build, which writes the terms of cumulant_polynomials.h as C.
 *
 * In the linked-cluster expansion (Wortis, in Domb and Green, volume 3), a connected graph with m
 * lines on each edge and s sources at each vertex counts
 *
 *     embeddings / automorphisms · Π K^m / m! · Π κ(lines + s) h^s / s!
 *
 * towards ln Z per site. Odd cumulants vanish. With several components it has the factor of
 * routing.h too, over its value for one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "series/graphs/census.h"
#include "series/graphs/embedding.h"
#include "series/graphs/routing.h"

enum { SLOTS = 4093 }; /* a prime, well above the number of terms */

/* One graph, as its lines and sources are being chosen. */
typedef struct {
    const Graph *graph;
    int edges, ends[MAX_EDGES][2];
    int legs[MAX_VERTICES];
    Multigraph drawn;
    Embeddings embeddings; /* found on first use: most graphs have no allowed lines */
    CumulantTerm *terms;   /* a hash table of SLOTS */
} Diagram;

static CumulantTerm *term_of(const Diagram *diagram)
{
    static const unsigned char unused[CUMULANTS];
    unsigned char power[CUMULANTS] = {0};
    uint64_t key = 0;
    for (int v = 0; v < diagram->graph->vertices; v++) {
        power[diagram->legs[v] / 2 - 1]++;
        key += UINT64_C(1) << 2 * diagram->legs[v];
    }
    for (;; key++) {
        CumulantTerm *const term = &diagram->terms[key % SLOTS];
        if (!memcmp(term->power, unused, sizeof power))
            memcpy(term->power, power, sizeof power);
        if (!memcmp(term->power, power, sizeof power))
            return term;
    }
}

static void add_routed(long double *polynomial, long double amount, const Routings *routings)
{
    for (int power = 0; power < ROUTING_POWERS; power++)
        polynomial[power] +=
            amount * ((long double)routings->of_power[power] / routings->of_power[0]);
}

/* `pair` has the two vertices with a source each, if those are all the sources. */
static void count(Diagram *diagram, int sources, Set pair, long double weight)
{
    CumulantTerm *const term = term_of(diagram);
    const Routings routings = routings_of(&diagram->drawn, diagram->legs);
    for (int d = 1; d <= MAX_DIMENSIONS; d++) {
        const long double sum = weight * embeddings_count(&diagram->embeddings, d);
        if (sources == 4)
            add_routed(term->chi4[d - 1], 24 * sum, &routings);
        else
            add_routed(term->chi[d - 1], 2 * sum, &routings);
        if (sources == 2 && pair)
            add_routed(term->mu2[d - 1],
                       2 * weight *
                           embeddings_distance2(&diagram->embeddings, d, __builtin_ctz(pair),
                                                __builtin_ctz(pair & (pair - 1))),
                       &routings);
    }
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than the graph is large */

/* Every way to make the legs of this vertex and the later ones even. */
static void attach_sources(Diagram *diagram, int vertex, int sources, Set odd, long double weight)
{
    if (vertex == diagram->graph->vertices) {
        if (sources)
            count(diagram, sources, odd, weight);
        return;
    }
    const int lines = diagram->legs[vertex], owed = set_size(odd >> (vertex + 1));
    for (int s = lines % 2; sources + s + owed <= MAX_SOURCES; s += 2) {
        diagram->legs[vertex] = lines + s;
        multigraph_join(&diagram->drawn, vertex, SOURCES_VERTEX, s);
        attach_sources(diagram, vertex + 1, sources + s, odd, weight);
        multigraph_join(&diagram->drawn, vertex, SOURCES_VERTEX, -s);
        weight /= (s + 1) * (s + 2);
    }
    diagram->legs[vertex] = lines;
}

/* Every way to put lines on this edge and the later ones, with at most `spare` beyond one each. */
static void draw_lines(Diagram *diagram, int edge, int spare, Set odd, long double weight)
{
    if (edge == diagram->edges) {
        if (set_size(odd) > MAX_SOURCES)
            return;
        if (!diagram->embeddings.count)
            diagram->embeddings = embeddings_of(diagram->graph);
        attach_sources(diagram, 0, 0, odd, weight);
        return;
    }
    const int a = diagram->ends[edge][0], b = diagram->ends[edge][1];
    for (int lines = 1; lines <= spare + 1; lines++) {
        diagram->legs[a]++;
        diagram->legs[b]++;
        multigraph_join(&diagram->drawn, a, b, 1);
        odd ^= set_of(a) | set_of(b);
        weight /= lines;
        draw_lines(diagram, edge + 1, spare + 1 - lines, odd, weight);
    }
    diagram->legs[a] -= spare + 1;
    diagram->legs[b] -= spare + 1;
    multigraph_join(&diagram->drawn, a, b, -(spare + 1));
}

/* NOLINTEND(misc-no-recursion) */

static void add_graph(const Graph *graph, CumulantTerm *terms)
{
    Diagram diagram = {.graph = graph, .drawn.vertices = graph->vertices, .terms = terms};
    for (int a = 0; a < graph->vertices; a++)
        for (int b = 0; b < a; b++)
            if (graph->neighbours[a] & set_of(b)) {
                diagram.ends[diagram.edges][0] = a;
                diagram.ends[diagram.edges++][1] = b;
            }
    double automorphisms;
    graph_canonical(graph, &automorphisms);
    draw_lines(&diagram, 0, MAX_EDGES - diagram.edges, 0, 1.0L / automorphisms);
    embeddings_free(&diagram.embeddings);
}

static void print_factors(const Factors factors)
{
    for (int d = 0; d < MAX_DIMENSIONS; d++) {
        printf("%s{%.20LeL", d ? ", " : "}, {", factors[d][0]);
        for (int power = 1; power < ROUTING_POWERS && factors[d][power] != 0; power++)
            printf(", %.20LeL", factors[d][power]);
        printf("}");
    }
}

static void print_terms(const CumulantTerm *terms)
{
    int printed = 0;
    puts("#include \"series/cumulant_polynomials.h\"\n\nconst CumulantTerm cumulant_terms[] = {");
    for (const CumulantTerm *term = terms; term < terms + SLOTS; term++) {
        if (term->chi[0][0] == 0 && term->chi4[0][0] == 0)
            continue;
        for (int k = 0; k < CUMULANTS; k++)
            printf("%s%d", k ? ", " : "    {{", term->power[k]);
        print_factors(term->chi);
        print_factors(term->mu2);
        print_factors(term->chi4);
        puts("}},");
        printed++;
    }
    printf("};\nconst int cumulant_term_count = %d;\n", printed);
}

int main(void)
{
    SCOPED CumulantTerm *terms = allocate(SLOTS, sizeof *terms);
    for (Census census = census_first(); census.count;) {
        for (size_t i = 0; i < census.count; i++)
            add_graph(&census.graphs[i], terms);
        const Census next = census.edges < MAX_EDGES ? census_next(&census) : (Census){0};
        free(census.graphs);
        census = next;
    }
    print_terms(terms);
    return fflush(stdout) || ferror(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
