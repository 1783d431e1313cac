#include "sample/clusters/decomposition.h"

#include <stdlib.h>

#include "base/memory.h"
#include "lattice/phasor.h"

static size_t slots_of(const Lattice *lattice)
{
    size_t slots = 1;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        slots += lattice->extent[axis] == lattice_longest_extent(lattice) ? 2 : 0;
    return slots;
}

static size_t pitch_of(const Lattice *lattice)
{
    return (slots_of(lattice) + LANES - 1) / LANES * LANES;
}

double decomposition_bytes(const Lattice *lattice)
{
    const double length = lattice->extent[lattice->dimensions - 1], sites = (double)lattice->sites;
    return 4 * (3 * lattice->dimensions + 5) * sites +
           8 * (double)pitch_of(lattice) * (sites + sites / length + length);
}

static void link_sites(Decomposition *d, size_t padded)
{
    const Lattice *const lattice = &d->lattice;
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t stride = lattice_stride(lattice, axis),
                     ring = stride * (size_t)lattice->extent[axis];
        d->behind[axis] = allocate_aligned(padded, sizeof(uint32_t));
        d->loose[axis] = allocate(d->words, sizeof(uint64_t));
        for (size_t first = 0; first < lattice->sites; first += ring)
            for (size_t i = 0; i < ring; i++)
                d->behind[axis][first + i] =
                    (uint32_t)(first + (i < stride ? ring : 0) + i - stride);
    }
}

static void tabulate_factors(Decomposition *d)
{
    const Lattice *const lattice = &d->lattice;
    const int along = lattice->dimensions - 1, extent = lattice_longest_extent(lattice);
    const size_t length = (size_t)lattice->extent[along], rows = lattice->sites / length;
    for (size_t x = 0; x < length; x++)
        d->of_place[x * d->pitch] = 1;
    size_t slot = 1;
    for (int axis = 0; axis <= along; axis++) {
        if (lattice->extent[axis] < extent)
            continue;
        double *const factors = axis == along ? d->of_place : d->of_row;
        const size_t count = axis == along ? length : rows,
                     stride = axis == along ? 1 : lattice_stride(lattice, axis) / length;
        for (size_t i = 0; i < count; i++) {
            const Phasor phasor = lattice_phasor((int)(i / stride % (size_t)extent), extent);
            factors[i * d->pitch + slot] = phasor.cosine;
            factors[i * d->pitch + slot + 1] = phasor.sine;
        }
        slot += 2;
    }
}

Decomposition decomposition_create(const Lattice *lattice)
{
    const size_t words = (lattice->sites + SITES_IN_WORD - 1) / SITES_IN_WORD,
                 padded = words * SITES_IN_WORD, pitch = pitch_of(lattice),
                 length = (size_t)lattice->extent[lattice->dimensions - 1];
    Decomposition d = {.lattice = *lattice,
                       .words = words,
                       .phi = allocate_aligned(padded, sizeof(float)),
                       .phi_behind = allocate_aligned(padded, sizeof(float)),
                       .tree = allocate_aligned(padded, sizeof(uint32_t)),
                       .links =
                           allocate((size_t)lattice->dimensions * lattice->sites, sizeof(Link)),
                       .parent = allocate_aligned(padded, sizeof(uint32_t)),
                       .slots = slots_of(lattice),
                       .pitch = pitch,
                       .sums = allocate_aligned(lattice->sites * pitch, sizeof(double)),
                       .of_row = allocate_aligned(lattice->sites / length * pitch, sizeof(double)),
                       .of_place = allocate_aligned(length * pitch, sizeof(double))};
    link_sites(&d, padded);
    tabulate_factors(&d);
    return d;
}

void decomposition_free(Decomposition *decomposition)
{
    for (int axis = 0; axis < MAX_DIMENSIONS; axis++) {
        free(decomposition->behind[axis]);
        free(decomposition->loose[axis]);
    }
    free(decomposition->phi);
    free(decomposition->phi_behind);
    free(decomposition->tree);
    free(decomposition->links);
    free(decomposition->parent);
    free(decomposition->sums);
    free(decomposition->of_row);
    free(decomposition->of_place);
    *decomposition = (Decomposition){0};
}
