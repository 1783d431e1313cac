#include "lattice/lattice.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *lattice_parse(const char *text, Lattice *lattice)
{
    const char *const malformed = "is not a size; write 1 to 4 extents, as in 20x20";
    *lattice = (Lattice){.sites = 1};
    for (char *end;; text = end + 1) {
        if (!isdigit((unsigned char)*text) || lattice->dimensions == MAX_DIMENSIONS)
            return malformed;
        const unsigned long long extent = strtoull(text, &end, 10);
        if (extent < 2)
            return "has an extent below 2";
        if (extent > MAX_SITES / lattice->sites)
            return "has more than the limit of 2^30 sites";
        lattice->extent[lattice->dimensions++] = (int)extent;
        lattice->sites *= extent;
        if (*end != 'x' && *end != 'X')
            return *end ? malformed : NULL;
    }
}

LatticeName lattice_name(const Lattice *lattice)
{
    LatticeName name = {"nan"};
    char *end = name.text;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        end += sprintf(end, axis ? "x%d" : "%d", lattice->extent[axis]);
    return name;
}

bool lattice_equal(const Lattice *a, const Lattice *b)
{
    return a->dimensions == b->dimensions && !memcmp(a->extent, b->extent, sizeof a->extent);
}

Lattice lattice_slab(int dimensions, int slices, int extent)
{
    Lattice lattice = lattice_cube(dimensions, extent);
    lattice.extent[0] = slices;
    lattice.sites = lattice.sites / (size_t)extent * (size_t)slices;
    return lattice;
}

bool lattice_is_cubic(const Lattice *lattice)
{
    for (int axis = 1; axis < lattice->dimensions; axis++)
        if (lattice->extent[axis] != lattice->extent[0])
            return false;
    return lattice->dimensions > 1;
}

int lattice_longest_extent(const Lattice *lattice)
{
    int longest = 0;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        if (lattice->extent[axis] > longest)
            longest = lattice->extent[axis];
    return longest;
}

int lattice_shortest_extent(const Lattice *lattice)
{
    int shortest = lattice->extent[0];
    for (int axis = 1; axis < lattice->dimensions; axis++)
        if (lattice->extent[axis] < shortest)
            shortest = lattice->extent[axis];
    return shortest;
}

size_t lattice_stride(const Lattice *lattice, int axis)
{
    size_t stride = 1;
    for (int faster = axis + 1; faster < lattice->dimensions; faster++)
        stride *= (size_t)lattice->extent[faster];
    return stride;
}

size_t lattice_neighbour(const Lattice *lattice, size_t site, int axis, int direction)
{
    const size_t stride = lattice_stride(lattice, axis), extent = (size_t)lattice->extent[axis];
    const size_t from = site / stride % extent;
    const size_t to = (size_t)periodic((int)from + direction, (int)extent);
    return site - from * stride + to * stride;
}

void lattice_advance(const Lattice *lattice, int x[MAX_DIMENSIONS])
{
    for (int axis = lattice->dimensions - 1; axis >= 0 && ++x[axis] == lattice->extent[axis];
         axis--)
        x[axis] = 0;
}

double lattice_momentum_squared(int mode, int extent)
{
    const double sine = sin(M_PI * mode / extent);
    return 4 * sine * sine;
}

double lattice_min_momentum_squared(const Lattice *lattice)
{
    return lattice->dimensions ? lattice_momentum_squared(1, lattice_longest_extent(lattice)) : NAN;
}

Lattice lattice_cube(int dimensions, int extent)
{
    Lattice lattice = {dimensions, .sites = 1};
    for (int axis = 0; axis < dimensions; axis++)
        lattice.sites *= (size_t)(lattice.extent[axis] = extent);
    return lattice;
}
