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
    /* to = ratio · before + scale · (φ − shift)². */
    PASS_SQUARE,
} PassKind;

/* A pass is over one component. */
typedef struct {
    const SitePotential *potential;
    const double *field, *before;
    double *to;
    double ratio, scale[LANES], shift[LANES], offset[LANES];
    PassKind kind;
    bool backwards; /* last row first */
    /* The sum of all the components' squares, which stands for φ² in V; or NULL for one. */
    const double *square;
    /* It picks the random numbers. */
    int component;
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
    /* If `field` is one of several components, the sum of the others' squares; else NULL. */
    const double *rest;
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

/* Σ φ, and from `sums[1]` on, Σ V′, Σ V″/2, ...: the potential's Taylor series in a uniform shift.
 */
typedef void SumTaylor(const LocalMove *move, double sums[MAX_SITE_POWER + 1][LANES]);

/* Two moves of all the components of a site at once, with a Metropolis test each. The first takes Φ
 * along a chord of its sphere, through the point 2 Φ² h/(bend + √(bend² + 4 Φ² h²)), where h is the
 * sum of the neighbours and the source. With bend = N − 1, the sites on the near side of that point
 * weigh about as much as those beyond it. The second multiplies Φ by `stretch`, or by its inverse.
 */
typedef struct {
    double bend, stretch;
    /* N ln stretch */
    double log_jacobian;
} SpinMove;

/* If `turn` is NULL, each site is only reflected about h, which keeps the action. */
typedef void SweepSpins(const LocalMove *move, const SpinMove *turn, uint64_t rejections[LANES]);

typedef struct {
    int width;
    RunPass *run;
    Overrelax *overrelax;
    Flood *flood;
    CoarseCycle *coarse_cycle;
    SumTaylor *sum_taylor;
    SweepSpins *sweep_spins;
    /* Rotates two components into each other, in each chain by its own angle. */
    void (*rotate)(const Layout *layout, const double cosine[LANES], const double sine[LANES],
                   double *first, double *second);
    void (*gaussians)(const Layout *layout, Rows rows, const Random *random, double *to);
    /* Turns Gaussian numbers, in place, into a free field. */
    void (*synthesise)(const Layout *layout, const FreeField *free_field, double *field);
    /* Copies each chain of a block with chains in its lanes to an array of sites. */
    void (*unpack)(const Layout *layout, const double *field, double *const *chains);
} Kernel;

const Kernel *kernel_for(SimdPath path);
