/* The coarse levels of multigrid Monte Carlo (Goodman and Sokal, Phys. Rev. D 40, 2035), for a
 * block with chains in its lanes. Shifting whole blocks of sites by ψ gives ψ an action of the same
 * form: Σ_links (stiffness/2) (ψ − ψ′)² + Σ_sites (a₁ ψ + a₂ ψ² + ...), so its sites can be blocked
 * again. A W-cycle visits each level as many times more often as its blocks are longer.
 */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"
#include "sample/kernel/site_terms.h"

CoarseCycle SIMD_NAME(coarse_cycle);

/* A Gaussian site would keep this share of its distance from its mean, with the sign reversed. */
#define OVERRELAXATION 0.85

/* Each site has ψ and then the a_k below the potential's degree, half of them in each array. The
 * finest level has only its field, and its sites have the potential's own coefficients, given the
 * other components. */
typedef struct {
    int dimensions, extent[MAX_DIMENSIONS];
    size_t sites;
    double stiffness[MAX_DIMENSIONS], volume; /* of a site, in those of the lattice */
    double *array[2];
} Level;

/* The constants of the loops, so that the compiler makes a tight one for each case. */
typedef struct {
    int along, degree;
    bool is_finest;
} Shape;

typedef struct {
    Level level[MAX_LEVELS + 1];
    const Levels *plan;
    Vec source;
    double even[MAX_SITE_POWER + 1]; /* the potential's coefficients */
    RandomLanes random;
    const double *rest;
} Cycle;

INLINE double *entry(Shape shape, const Level *level, size_t site, int k)
{
    const int half = shape.is_finest ? 1 : shape.degree / 2;
    return level->array[k / half] + (site * (size_t)half + (size_t)(k % half)) * WIDTH;
}

/* The first site of a row, and of the rows ahead and behind along each slower axis. */
typedef struct {
    size_t first, beside[2 * (MAX_DIMENSIONS - 1)];
    int at[MAX_DIMENSIONS];
} CoarseRow;

INLINE CoarseRow row_of(Shape shape, const Level *level, size_t index)
{
    size_t stride = (size_t)level->extent[shape.along];
    CoarseRow row = {.first = index * stride};
#pragma GCC unroll 3
    for (int axis = shape.along - 1; axis >= 0; axis--) {
        const int extent = level->extent[axis],
                  at = row.at[axis] = (int)(axis ? index % (size_t)extent : index);
        row.beside[2 * (size_t)axis] = row.first + (size_t)(periodic(at + 1, extent) - at) * stride;
        row.beside[2 * (size_t)axis + 1] =
            row.first + (size_t)(periodic(at - 1, extent) - at) * stride;
        index = axis ? index / (size_t)extent : 0;
        stride *= (size_t)extent;
    }
    return row;
}

/* The site's action in powers of a further shift δ, from c[1] on. That of δ² leaves out the links.
 */
INLINE void expand(Shape shape, const Cycle *cycle, const Level *level, const CoarseRow *row, int x,
                   Vec c[MAX_SITE_POWER + 1])
{
    const int length = level->extent[shape.along];
    const size_t site = row->first + (size_t)x;
    const Vec psi = load(entry(shape, level, site, 0));
    if (shape.is_finest) {
        site_terms(shape.degree, cycle->even, cycle->rest ? cycle->rest + site * WIDTH : NULL, c);
        c[1] = -cycle->source;
    } else {
#pragma GCC unroll 8
        for (int k = 1; k < shape.degree; k++)
            c[k] = load(entry(shape, level, site, k));
        c[shape.degree] = splat(level->volume * cycle->even[shape.degree]);
    }
    shift_terms(shape.degree, psi, c);
#pragma GCC unroll 4
    for (int axis = 0; axis <= shape.along; axis++) {
        const size_t ahead = axis < shape.along ? row->beside[2 * (size_t)axis] + (size_t)x
                                                : row->first + (size_t)periodic(x + 1, length),
                     behind = axis < shape.along ? row->beside[2 * (size_t)axis + 1] + (size_t)x
                                                 : row->first + (size_t)periodic(x - 1, length);
        c[1] = multiply_add(splat(level->stiffness[axis]),
                            (psi - load(entry(shape, level, ahead, 0))) +
                                (psi - load(entry(shape, level, behind, 0))),
                            c[1]);
    }
}

typedef struct {
    Vec links, drift, spread;
} Proposal;

/* Adler's over-relaxation of a Gaussian, about the site's own force, with Hastings's test. */
INLINE Vec shift_site(Shape shape, Proposal proposal, Vec c[MAX_SITE_POWER + 1], Vec noise,
                      Bits bits)
{
    c[2] += proposal.links;
    const Vec delta = multiply_add(proposal.spread, noise, -proposal.drift * c[1]);
    Vec rise = c[shape.degree], slope = (double)shape.degree * c[shape.degree];
#pragma GCC unroll 8
    for (int k = shape.degree - 1; k >= 1; k--) {
        rise = multiply_add(rise, delta, c[k]);
        slope = multiply_add(slope, delta, (double)k * c[k]);
    }
    const Vec back = multiply_add(proposal.drift, slope, -delta) * (1 / proposal.spread);
    const Vec cost = multiply_add(rise, delta, 0.5 * (back - noise) * (back + noise));
    return choose(exceeds_exponential(cost, bits), (Vec){0}, delta);
}

/* In the order of overrelax.simd.c. */
INLINE void sweep(Shape shape, Cycle *cycle, const Level *level, bool backwards)
{
    enum { STRETCH = 32 };
    double links = 0;
    for (int axis = 0; axis <= shape.along; axis++)
        links += level->stiffness[axis];
    const double curvature = 2 * links + level->volume * cycle->plan->curvature;
    const Proposal proposal = {splat(links), splat((1 + OVERRELAXATION) / curvature),
                               splat(sqrt((1 - OVERRELAXATION * OVERRELAXATION) / curvature))};
    const int length = level->extent[shape.along], even = length - length % 2,
              parts = 2 + length % 2;
    const size_t rows = level->sites / (size_t)length;
    RandomLanes random = cycle->random;
    Vec noise[STRETCH];
    size_t left = level->sites, ready = 0;
    for (size_t i = 0; i < rows; i++) {
        const CoarseRow row = row_of(shape, level, backwards ? rows - 1 - i : i);
        for (int j = 0; j < parts; j++) {
            const int part = backwards ? parts - 1 - j : j;
            for (int x = part < 2 ? part : even; x < (part < 2 ? even : length); x += 2, left--) {
                for (const bool is_out = !ready; is_out && ready < STRETCH && ready < left;
                     ready += 2) {
                    const Vec energy = exponential_of(lanes_bits(&random));
                    gaussian_pair(energy, lanes_bits(&random), &noise[ready], &noise[ready + 1]);
                }
                Vec c[MAX_SITE_POWER + 1];
                expand(shape, cycle, level, &row, x, c);
                double *const psi = entry(shape, level, row.first + (size_t)x, 0);
                store(psi, load(psi) +
                               shift_site(shape, proposal, c, noise[--ready], lanes_bits(&random)));
            }
        }
    }
    cycle->random = random;
}

/* Sums the sites' actions over their blocks; or, on the way back, adds the blocks' shifts. */
INLINE void transfer(Shape shape, const Cycle *cycle, int depth, bool returns)
{
    const Level *const fine = &cycle->level[depth], *const coarse = fine + 1;
    const Shape blocked = {shape.along, shape.degree, false};
    const int *const factor = cycle->plan->factor[depth], length = fine->extent[shape.along];
    for (int half = 0; half < 2 && !returns; half++)
        memset(coarse->array[half], 0, coarse->sites * (size_t)(shape.degree / 2) * sizeof(Vec));
    for (size_t index = 0; index * (size_t)length < fine->sites; index++) {
        const CoarseRow row = row_of(shape, fine, index);
        size_t block = 0;
        for (int axis = 0; axis < shape.along; axis++)
            block =
                (block + (size_t)(row.at[axis] / factor[axis])) * (size_t)coarse->extent[axis + 1];
        for (int x = 0; x < length; block++)
            for (const int end = x + factor[shape.along]; x < end; x++) {
                double *const psi = entry(shape, fine, row.first + (size_t)x, 0);
                if (returns) {
                    store(psi, load(psi) + load(entry(blocked, coarse, block, 0)));
                    continue;
                }
                Vec c[MAX_SITE_POWER + 1];
                expand(shape, cycle, fine, &row, x, c);
#pragma GCC unroll 8
                for (int k = 1; k < shape.degree; k++)
                    store(entry(blocked, coarse, block, k),
                          load(entry(blocked, coarse, block, k)) + c[k]);
            }
    }
}

typedef enum { SWEEP_FORWARDS, SWEEP_BACKWARDS, TO_BLOCKS, FROM_BLOCKS } Action;

INLINE void act_in(int along, int degree, Cycle *cycle, int depth, Action action)
{
    const Shape shape = {along, degree, false}, finest = {along, degree, true};
    if (action <= SWEEP_BACKWARDS)
        sweep(shape, cycle, &cycle->level[depth], action == SWEEP_BACKWARDS);
    else if (action == TO_BLOCKS)
        depth ? transfer(shape, cycle, depth, false) : transfer(finest, cycle, 0, false);
    else
        depth ? transfer(shape, cycle, depth, true) : transfer(finest, cycle, 0, true);
}

INLINE void act_with(int degree, Cycle *cycle, int depth, Action action)
{
    if (cycle->level->dimensions == 2)
        act_in(1, degree, cycle, depth, action);
    else if (cycle->level->dimensions == 3)
        act_in(2, degree, cycle, depth, action);
    else
        act_in(3, degree, cycle, depth, action);
}

static void act(Cycle *cycle, int depth, Action action)
{
    if (MAX_SITE_POWER > QUARTIC && cycle->even[MAX_SITE_POWER] != 0)
        act_with(MAX_SITE_POWER, cycle, depth, action);
    else
        act_with(QUARTIC, cycle, depth, action);
}

static void visit_blocks(Cycle *cycle, int depth, bool backwards) // NOLINT(misc-no-recursion)
{
    if (depth == cycle->plan->count)
        return;
    const int visits = depth ? cycle->plan->factor[depth][0] : 1;
    act(cycle, depth, TO_BLOCKS);
    for (int visit = 0; visit < visits; visit++) {
        if (!backwards)
            act(cycle, depth + 1, SWEEP_FORWARDS);
        visit_blocks(cycle, depth + 1, backwards);
        if (backwards)
            act(cycle, depth + 1, SWEEP_BACKWARDS);
    }
    act(cycle, depth, FROM_BLOCKS);
}

/* With blocks of four sites or more, all the levels together fit the two work arrays. */
static void lay_out(const LocalMove *move, Cycle *cycle)
{
    const Lattice *const lattice = &move->layout->lattice;
    Level *level = cycle->level;
    const int *const extent = lattice->extent;
    *level = (Level){lattice->dimensions,
                     {extent[0], extent[1], extent[2], extent[3]},
                     lattice->sites,
                     {1, 1, 1, 1},
                     1,
                     {move->field}};
    size_t used = 0;
    for (int depth = 0; depth < cycle->plan->count; depth++, level++) {
        const int *const factor = cycle->plan->factor[depth];
        int block = 1;
        for (int axis = 0; axis < level->dimensions; axis++)
            block *= factor[axis];
        level[1] = (Level){level->dimensions,
                           .sites = level->sites / (size_t)block,
                           .volume = level->volume * block,
                           {move->work[0] + used, move->work[1] + used}};
        for (int axis = 0; axis < level->dimensions; axis++) {
            level[1].extent[axis] = level->extent[axis] / factor[axis];
            level[1].stiffness[axis] = level->stiffness[axis] * block / factor[axis];
        }
        used += level[1].sites * (MAX_SITE_POWER / 2) * WIDTH;
    }
}

void SIMD_NAME(coarse_cycle)(const LocalMove *move, const Levels *levels, bool backwards)
{
    Cycle cycle = {.plan = levels,
                   load(move->source),
                   .random = random_lanes(move->random),
                   .rest = move->rest};
    memcpy(cycle.even, move->potential->coefficient[0], sizeof cycle.even);
    lay_out(move, &cycle);
    visit_blocks(&cycle, 0, backwards);
}
