/* The shape of a periodic lattice. Sites are in C order: the last axis is the fastest. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { MAX_DIMENSIONS = 4, MAX_SITES = 1 << 30 };

typedef struct {
    int dimensions; /* 0 if a table did not say */
    int extent[MAX_DIMENSIONS];
    size_t sites;
} Lattice;

typedef struct {
    char text[48];
} LatticeName;

/* Reads "20x20". Returns what is wrong with the text, or NULL. */
const char *lattice_parse(const char *text, Lattice *lattice);
LatticeName lattice_name(const Lattice *lattice);
bool lattice_equal(const Lattice *a, const Lattice *b);

/* With one extent on every axis. */
Lattice lattice_cube(int dimensions, int extent);

/* With `slices` along the first axis, and `extent` along the others. */
Lattice lattice_slab(int dimensions, int slices, int extent);

/* Whether it has several axes, all of one extent. */
bool lattice_is_cubic(const Lattice *lattice);

int lattice_longest_extent(const Lattice *lattice);
int lattice_shortest_extent(const Lattice *lattice);

/* The boundary condition: the coordinate x, from −extent to 2 extent − 1, wrapped into the lattice.
 */
static inline int periodic(int x, int extent)
{
    return x < 0 ? x + extent : x < extent ? x : x - extent;
}

/* The distance in sites between neighbours along an axis. */
size_t lattice_stride(const Lattice *lattice, int axis);

/* The site one step from `site`; `direction` is +1 or -1. */
size_t lattice_neighbour(const Lattice *lattice, size_t site, int axis, int direction);

/* Moves the coordinates of a site to those of the next. */
void lattice_advance(const Lattice *lattice, int x[MAX_DIMENSIONS]);

/* k̂² = 4 sin²(k/2) at k = 2π mode / extent. */
double lattice_momentum_squared(int mode, int extent);

/* k̂² at the smallest momentum. */
double lattice_min_momentum_squared(const Lattice *lattice);
