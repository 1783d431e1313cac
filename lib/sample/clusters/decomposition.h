/* The Swendsen-Wang clusters of one field, and the sums over them that the estimators need.
 *
 * Joining clusters one bond at a time is slow, since each step waits for the last. So each site
 * first hangs itself on an earlier neighbour to which it has a bond, which vectors can decide. That
 * leaves a forest of small trees, and only the bonds that it has not used remain to join them. */
#pragma once

#include "base/simd.h"
#include "lattice/lattice.h"
#include "sample/kernel/random.h"

enum { SITES_IN_WORD = 64 };

typedef struct {
    uint32_t first, second;
} Link;

/* Tables and scratch space for one lattice. Arrays of sites are padded to whole words. */
typedef struct {
    Lattice lattice;
    size_t words;
    /* For each axis, the site one step back from each. */
    uint32_t *behind[MAX_DIMENSIONS];
    /* The field, and the same one step back along some axis. */
    float *phi, *phi_behind;
    /* For each axis, a bit for each site whose bond back is not in the forest. */
    uint64_t *loose[MAX_DIMENSIONS];
    /* A site's parent in the forest, and later the number of its tree. */
    uint32_t *tree;
    /* The loose bonds link the trees, which so form a forest in turn. */
    Link *links;
    uint32_t *parent;

    /* A tree has `slots` sums, padded to `pitch`: Σ φ, and then Σ φ exp(ikx) along each of the
     * longest axes. They are 0 between calls. */
    size_t slots, pitch;
    double *sums;
    /* The factors of φ in them are the sum of one for its row and one for its place in that. */
    double *of_row, *of_place;
} Decomposition;

Decomposition decomposition_create(const Lattice *lattice);
void decomposition_free(Decomposition *decomposition);

/* The memory that it may take. */
double decomposition_bytes(const Lattice *lattice);

typedef struct {
    /* Σ Mⁿ over the clusters, where M sums the field over one. */
    double second, fourth, sixth;
    /* Σ |φ̃(k)|² at the least momentum, as a mean over the longest axes. */
    double lowest_mode;
} ClusterSums;

/* Compiled for each vector width, with the same result. */
typedef ClusterSums Decompose(const Decomposition *decomposition, const double *field,
                              const Random *random);
