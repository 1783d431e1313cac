/* The passes over a lattice that the updates are made of, compiled for each vector width.
 * An array of LANES numbers has one for each chain of a block; a lone chain repeats its own. */
#pragma once

#include "base/simd.h"
#include "sample/kernel/layout.h"
#include "sample/kernel/random.h"

typedef enum {
    /* to = φ + scale · to, where `to` held the momenta. Sums: p², to. */
    PASS_FIRST_DRIFT,
    /* One kick and drift, with the momentum implied by the field one drift earlier:
     * to = φ + ratio · (φ − before) + scale · force(φ). */
    PASS_STEP,
    /* The same for φ − shift, with `offset` in place of the source. Sums: nothing, to. */
    PASS_SUMMED_STEP,
    /* Sums: (φ − before)², and the action of φ − shift. */
    PASS_ENERGY,
    /* Sums: nothing, and that action without its gradient term. */
    PASS_POTENTIAL,
    /* to = φ − shift where scale is not 0. */
    PASS_ACCEPT,
    /* The bits of `to` mark, by axis, bonds to the site ahead: probability 1 − exp(−2φφ′). */
    PASS_BONDS,
} PassKind;

typedef struct {
    const SitePotential *potential;
    const double *field, *before;
    double *to;
    double ratio, scale[LANES], shift[LANES], offset[LANES];
    PassKind kind;
    bool backwards; /* last row first */
} Pass;

typedef struct {
    double first[LANES], second[LANES];
} PassSums;

/* `random` has a generator for each lane, and is needed by PASS_BONDS only. */
typedef void RunPass(const Layout *layout, const Pass *pass, Rows rows, const Random *random,
                     PassSums *sums);

/* The waves along one axis, by mode and by site. The kernel takes WAVE_GROUP sites at a time. */
enum { MAX_WAVE_EXTENT = 64, WAVE_GROUP = 3 };
typedef struct {
    double cosine[MAX_WAVE_EXTENT / 2 + 2][MAX_WAVE_EXTENT / 2 + WAVE_GROUP];
    double sine[MAX_WAVE_EXTENT / 2 + 2][MAX_WAVE_EXTENT / 2 + WAVE_GROUP];
} Waves;

/* Each mode of the later axes is, along the first, a free field on a ring, whose values obey
 * φ(x) = decay · φ(x − 1) + amplitude · η(x) for Gaussian numbers η. */
typedef struct {
    double decay, amplitude;
    double winding; /* 1/(1 − decay^extent), which sums the turns round the ring */
} Ring;

typedef struct {
    double centre;
    Waves waves[MAX_DIMENSIONS];
    /* The first ring may lack its zero mode, or a real mass, and so is made of waves too. */
    double amplitude[MAX_WAVE_EXTENT];
    Ring rings[];
} FreeField;

/* Over-relaxation proposes slope · h − φ, plus a uniform number within ±noise/2, where h is the sum
 * of a site's neighbours and the source. */
typedef struct {
    double slope, noise;
} Reflection;

/* What the updates below share. They need chains in the lanes, and each chain has its own source.
 */
typedef struct {
    const Layout *layout;
    const SitePotential *potential;
    double source[LANES];
    const Random *random;
    double *field, *work[2];
} LocalMove;

/* A sweep backwards is the reverse of one forwards. */
typedef void Overrelax(const LocalMove *move, Reflection reflection, bool backwards,
                       uint64_t rejections[LANES]);

/* It is reversible, unless it ends with a trial flip of the whole field. */
typedef void Flood(const LocalMove *move, int seeds, bool turns_whole);

/* The coarse levels of a multigrid cycle. A site of each is a block of the level before. */
enum { MAX_LEVELS = 10 };
typedef struct {
    int count;
    int factor[MAX_LEVELS][MAX_DIMENSIONS]; /* the block's extents */
    double curvature;                       /* the mean of V″, which sets the proposals' size */
} Levels;

typedef void CoarseCycle(const LocalMove *move, const Levels *levels, bool backwards);

/* Σ φ, Σ φ², ... below the potential's degree, from `sums[1]` on. */
typedef void SumPowers(const Layout *layout, int degree, const double *field, double sums[][LANES]);

typedef struct {
    int width;
    RunPass *run;
    Overrelax *overrelax;
    Flood *flood;
    CoarseCycle *coarse_cycle;
    SumPowers *sum_powers;
    void (*gaussians)(const Layout *layout, Rows rows, const Random *random, double *to);
    /* Turns Gaussian numbers, in place, into a free field. */
    void (*synthesise)(const Layout *layout, const FreeField *free_field, double *field);
    /* Copies each chain of a block with chains in its lanes to an array of sites. */
    void (*unpack)(const Layout *layout, const double *field, double *const *chains);
} Kernel;

const Kernel *kernel_for(SimdPath path);
