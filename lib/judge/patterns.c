#include "judge/patterns.h"

#include <stdio.h>

/* The means of something over two classes of sites or links. */
typedef struct {
    double sum[2], count[2];
} Contrast;

static void contrast_add(Contrast *contrast, int class, double value)
{
    contrast->sum[class] += value;
    contrast->count[class]++;
}

static double difference(const Contrast *contrast)
{
    return contrast->sum[0] / contrast->count[0] - contrast->sum[1] / contrast->count[1];
}

static double mean(const Contrast *contrast)
{
    return (contrast->sum[0] + contrast->sum[1]) / (contrast->count[0] + contrast->count[1]);
}

/* Across two sites, the link over the boundary is the other link again. */
static bool has_seam(const Lattice *lattice, int axis)
{
    return lattice->extent[axis] > 2;
}

static Pattern pattern_of_axis(const char *name, int axis, bool vanishes)
{
    Pattern pattern = {.vanishes = vanishes};
    snprintf(pattern.name, sizeof pattern.name, "%s_%d", name, axis + 1);
    return pattern;
}

int patterns_list(const Lattice *lattice, Pattern patterns[MAX_PATTERNS])
{
    int count = 0;
    patterns[count++] = (Pattern){"sublattice_phi", true};
    patterns[count++] = (Pattern){"sublattice_phi2", true};
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        if (lattice->dimensions > 1) {
            patterns[count++] = pattern_of_axis("links", axis, lattice_is_cubic(lattice));
            patterns[count++] = pattern_of_axis("stripes", axis, true);
        }
        if (has_seam(lattice, axis))
            patterns[count++] = pattern_of_axis("seam", axis, true);
    }
    return count;
}

void patterns_measure(const Theory *theory, const double *field, double *values)
{
    const Lattice *const lattice = &theory->lattice;
    Contrast phi = {0}, phi2 = {0}, stripes[MAX_DIMENSIONS] = {0}, links[MAX_DIMENSIONS] = {0};
    int x[MAX_DIMENSIONS] = {0};
    for (size_t at = 0; at < theory_field_length(theory); at++, lattice_advance(lattice, x)) {
        const size_t site = at % lattice->sites;
        const double *const plane = field + (at - site);
        int parity = 0;
        for (int axis = 0; axis < lattice->dimensions; axis++) {
            const double step = plane[lattice_neighbour(lattice, site, axis, +1)] - plane[site];
            contrast_add(&links[axis], x[axis] + 1 < lattice->extent[axis], step * step);
            contrast_add(&stripes[axis], x[axis] % 2, plane[site] * plane[site]);
            parity ^= x[axis] % 2;
        }
        contrast_add(&phi, parity, plane[site]);
        contrast_add(&phi2, parity, plane[site] * plane[site]);
    }
    *values++ = difference(&phi);
    *values++ = difference(&phi2);
    double all_links = 0;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        all_links += mean(&links[axis]) / lattice->dimensions;
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        if (lattice->dimensions > 1) {
            *values++ = mean(&links[axis]) - all_links;
            *values++ = difference(&stripes[axis]);
        }
        if (has_seam(lattice, axis))
            *values++ = difference(&links[axis]);
    }
}
