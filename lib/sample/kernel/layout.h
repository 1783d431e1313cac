/* How a block of chains lies in memory: rows along the last axis, with the chain fastest.
 * A block has a chain in each vector lane, or else one chain with neighbouring sites in the lanes.
 * Each component of the field has a plane like that to itself.
 */
#pragma once

#include <stdint.h>

#include "base/simd.h"
#include "lattice/lattice.h"

typedef struct {
    size_t first, end;
} Rows;

typedef struct {
    Lattice lattice;
    int lanes;  /* chains in a block */
    int length; /* sites in a row */
    size_t rows, pitch;
    /* For each row, and each axis but the last, the rows ahead and behind. */
    uint32_t *neighbours;
    /* Sums and random numbers go slab by slab, so threads cannot change them. */
    int slabs;
    int components;
} Layout;

enum { MAX_SLABS = 48 };

/* Depends on the run alone, never on the machine, since it decides the random numbers. */
bool layout_wants_lanes(const Lattice *lattice, int chains);

/* Whether eight chains of it exceed a core's cache. */
bool layout_is_large(const Lattice *lattice);

/* Whether the flood fill, over-relaxation and multigrid can run. */
bool layout_suits_local_moves(const Lattice *lattice, int chains);

/* For one component, and without the table of neighbours, which layout_link adds. */
Layout layout_plan(const Lattice *lattice, int lanes);
void layout_link(Layout *layout);
void layout_free(Layout *layout);

Rows layout_slab(const Layout *layout, int slab);

double *layout_allocate_field(const Layout *layout, int components);
void layout_free_field(double *field);

/* Where a component's plane starts. The gap keeps the planes out of each other's sets in the cache.
 */
static inline size_t layout_plane(const Layout *layout, int component)
{
    return (size_t)component * (layout->rows * layout->pitch + 9 * (size_t)LANES);
}

static inline size_t layout_index(const Layout *layout, size_t row, int x)
{
    return row * layout->pitch + (size_t)x * (size_t)layout->lanes;
}

/* Entry 2·axis is the row ahead, and 2·axis + 1 the row behind. */
static inline const uint32_t *layout_neighbours(const Layout *layout, size_t row)
{
    return layout->neighbours + row * 2 * (size_t)(layout->lattice.dimensions - 1);
}

/* The sum of a site's neighbours, in one chain's field. */
static inline double layout_sum_around(const Layout *layout, const double *field, size_t row, int x)
{
    double sum = field[layout_index(layout, row, periodic(x - 1, layout->length))] +
                 field[layout_index(layout, row, periodic(x + 1, layout->length))];
    for (int link = 0; link < 2 * (layout->lattice.dimensions - 1); link++)
        sum += field[layout_index(layout, layout_neighbours(layout, row)[link], x)];
    return sum;
}
