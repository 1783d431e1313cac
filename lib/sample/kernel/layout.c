#include "sample/kernel/layout.h"

#include <stdlib.h>

#include "base/memory.h"

/* Above this, eight chains' fields no longer fit a core's cache. */
enum { MAX_SITES_IN_LANES = 4096, SITES_PER_SLAB = 4096 };

bool layout_wants_lanes(const Lattice *lattice, int chains)
{
    return chains > 2 && !layout_is_large(lattice);
}

bool layout_is_large(const Lattice *lattice)
{
    return lattice->sites > MAX_SITES_IN_LANES;
}

/* They repay the lanes on larger lattices than HMC does. A row's bonds, a word for each axis, must
 * fit its share of a work array. */
bool layout_suits_local_moves(const Lattice *lattice, int chains)
{
    return (layout_wants_lanes(lattice, chains) || chains >= LANES) &&
           lattice->extent[lattice->dimensions - 1] >= lattice->dimensions;
}

Layout layout_plan(const Lattice *lattice, int lanes)
{
    const int length = lattice->extent[lattice->dimensions - 1];
    Layout layout = {*lattice,   lanes,          length, .rows = lattice->sites / (size_t)length,
                     .slabs = 1, .components = 1};
    layout.pitch = (size_t)(lanes > 1 ? length * lanes : (length + LANES - 1) / LANES * LANES);
    const size_t wanted = lattice->sites / SITES_PER_SLAB;
    const size_t possible = layout.rows < MAX_SLABS ? layout.rows : MAX_SLABS;
    if (wanted > 1 && lanes == 1)
        layout.slabs = (int)(wanted < possible ? wanted : possible);
    return layout;
}

void layout_link(Layout *layout)
{
    const int links = 2 * (layout->lattice.dimensions - 1);
    const size_t length = (size_t)layout->length;
    uint32_t *entry = layout->neighbours = allocate(layout->rows * (size_t)links, sizeof *entry);
    for (size_t row = 0; row < layout->rows; row++)
        for (int link = 0; link < links; link++)
            *entry++ = (uint32_t)(lattice_neighbour(&layout->lattice, row * length, link / 2,
                                                    link % 2 ? -1 : 1) /
                                  length);
}

void layout_free(Layout *layout)
{
    free(layout->neighbours);
}

Rows layout_slab(const Layout *layout, int slab)
{
    const size_t slabs = (size_t)layout->slabs;
    return (Rows){layout->rows * (size_t)slab / slabs, layout->rows * (size_t)(slab + 1) / slabs};
}

/* The kernel reads, and ignores, up to a vector beyond either end. A longer gap after a field keeps
 * the prefetcher out of the next one, which may be another thread's. */
double *layout_allocate_field(const Layout *layout, int components)
{
    const size_t size = layout_plane(layout, components - 1) + layout->rows * layout->pitch,
                 gap = size < 512 ? size : 512;
    return (double *)allocate_aligned(LANES + size + LANES + gap, sizeof(double)) + LANES;
}

void layout_free_field(double *field)
{
    free(field - LANES);
}
