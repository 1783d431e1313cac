/* The passes over a lattice that the updates are made of, compiled for each vector width.
 * An array of LANES numbers has one for each chain of a block; a lone chain repeats its own. */
#pragma once

#include "base/simd.h"
#include "sample/layout.h"
#include "sample/random.h"

typedef enum {
    /* to = φ + scale · to, where `to` held the momenta. Sums: p², to. */
    PASS_LAUNCH,
    /* One kick and drift, with the momentum implied by the field one drift earlier:
     * to = φ + ratio · (φ − before) + scale · force(φ). */
    PASS_STEP,
    /* The same for φ − shift, with `offset` in place of the source. Sums: nothing, to. */
    PASS_CONSTRAINED_STEP,
    /* Sums: (φ − before)², and the action of φ − shift. */
    PASS_ENERGY,
    /* to = φ − shift where scale is not 0. */
    PASS_ACCEPT,
    /* The bits of `to` mark, by axis, bonds to the site ahead: probability 1 − exp(−2φφ′). */
    PASS_BONDS,
} PassKind;

typedef struct {
    PassKind kind;
    const Ensemble *ensemble;
    const double *field, *before;
    double *to;
    double ratio, scale[LANES], shift[LANES], offset[LANES];
    bool backwards; /* last row first */
} Pass;

typedef struct {
    double first[LANES], second[LANES];
} PassSums;

typedef struct {
    int width;
    /* `random` has a generator for each lane, and is needed by PASS_BONDS only. */
    void (*run)(const Layout *layout, const Pass *pass, Rows rows, const Random *random,
                PassSums *sums);
    void (*gaussians)(const Layout *layout, Rows rows, const Random *random, double *to);
    /* Copies each chain of a block with chains in its lanes to an array of sites. */
    void (*unpack)(const Layout *layout, const double *field, double *const *chains);
} Kernel;

const Kernel *kernel_for(SimdPath path);
