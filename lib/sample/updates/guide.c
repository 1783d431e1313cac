#include "sample/updates/guide.h"

/* Each chain draws an auxiliary Gaussian number u.
 * Under a bias, u lies about φ̄, and the source is the bias's slope at u. Given u that source is
 * fixed, so the move stays reversible.
 * Under a constraint, u is added to every site as a zero mode, and is taken out again afterwards.
 */
typedef struct {
    const Block *block;
    Guide guide;
    double constraint;
    double auxiliary[LANES], source[LANES];
} Guidance;

/* The logarithm of the true density over the one that the move keeps. */
static double log_ratio(const Guidance *guidance, int lane, double sums[][LANES])
{
    const Block *const block = guidance->block;
    const double volume = (double)block->layout->lattice.sites, phibar = sums[0][lane] / volume,
                 away = phibar - (block->bias ? guidance->auxiliary[lane] : guidance->constraint),
                 gaussian = -away * away / (2 * guidance->guide.width * guidance->guide.width);
    if (block->bias)
        return gaussian + bias_at(block->bias, phibar) -
               volume * (guidance->source[lane] - block->ensemble->source) * phibar;
    double fall = 0; /* of the potential as the zero mode goes */
    for (int n = block->potential.degree; n >= 1; n--)
        fall = (fall - sums[n][lane]) * -away;
    return gaussian + fall - volume * guidance->source[lane] * away;
}

static void weigh(const Guidance *guidance, const LocalMove *move, double ratio[LANES],
                  double phibar[LANES])
{
    const Block *const block = guidance->block;
    double sums[MAX_SITE_POWER + 1][LANES];
    block->kernel->sum_taylor(move, sums);
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        phibar[lane] = sums[0][lane] / (double)block->layout->lattice.sites;
        ratio[lane] = log_ratio(guidance, lane, sums);
    }
}

static void draw_guidance(Block *block, const LocalMove *move, Random random[LANES],
                          Guidance *guidance, Pass *copy)
{
    const int lanes = block->layout->lanes;
    double noise[LANES], sums[MAX_SITE_POWER + 1][LANES];
    block->kernel->gaussians(&(Layout){.lanes = lanes, .pitch = (size_t)lanes}, (Rows){0, 1},
                             random, noise);
    if (block->bias)
        block->kernel->sum_taylor(move, sums);
    const double volume = (double)block->layout->lattice.sites;
    for (int lane = 0; lane < lanes; lane++) {
        const double u = guidance->auxiliary[lane] =
            guidance->guide.width * noise[lane] + (block->bias ? sums[0][lane] / volume : 0);
        guidance->source[lane] = block->bias
                                     ? block->ensemble->source + bias_slope(block->bias, u) / volume
                                     : guidance->guide.source;
        copy->scale[lane] = 1;
        copy->shift[lane] = block->bias ? 0 : -u;
    }
}

void guide_run(Block *block, int component, Guide guide, int piece, GuidedMove *run,
               const void *context)
{
    LocalMove move = block_local_move(block, component, NULL);
    block->known = KNOWN_NOTHING;
    if (!block->bias && !block->ensemble->constrained) {
        run(block, &move, context);
        return;
    }
    block->spare = block->spare ? block->spare : layout_allocate_field(block->layout, 1);
    double *const field = move.field;
    Guidance guidance = {
        .block = block, .guide = guide, .constraint = block_constraint(block, component)};
    Pass copy = {&block->potential, field, field, block->spare, .kind = PASS_ACCEPT};
    Random random[LANES];
    block_seed_lanes(block, DRAW_GUIDE, 2 * piece, random);
    draw_guidance(block, &move, random, &guidance, &copy);
    block_run(block, &copy);

    double before[LANES], after[LANES], phibar[LANES];
    move.field = block->spare;
    weigh(&guidance, &move, before, phibar);
    if (block->bias)
        block_follow_trips(block, phibar);
    for (int lane = 0; lane < LANES; lane++)
        move.source[lane] = guidance.source[lane];
    run(block, &move, context);
    weigh(&guidance, &move, after, phibar);

    Pass accept = {&block->potential, block->spare, block->spare, field, .kind = PASS_ACCEPT};
    block_seed_lanes(block, DRAW_GUIDE, 2 * piece + 1, random);
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        accept.scale[lane] = random_uniform(&random[lane]) < exp(after[lane] - before[lane]);
        accept.shift[lane] = block->bias ? 0 : phibar[lane] - guidance.constraint;
    }
    block_run(block, &accept);
}
