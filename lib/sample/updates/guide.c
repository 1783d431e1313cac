#include "sample/updates/guide.h"

#include <gsl/gsl_sf_gamma.h>

/* Each chain draws an auxiliary Gaussian number u.
 * Under a bias, u lies about φ̄, and the source is the bias's slope at u. Given u that source is
 * fixed, so the move stays reversible.
 * Under a constraint, u is added to every site as a zero mode, and is taken out again afterwards.
 */
typedef struct {
    const Block *block;
    Guide guide;
    double auxiliary[LANES], source[LANES];
} Guidance;

static Powers powers_of_lane(double sums[][LANES], int lane, double volume)
{
    Powers powers = {{1}};
    for (int k = 1; k < MAX_SITE_POWER; k++)
        powers.of_power[k] = sums[k][lane] / volume;
    return powers;
}

/* The logarithm of the true density over the one that the move keeps. */
static double log_ratio(const Guidance *guidance, int lane, const Powers *powers)
{
    const Block *const block = guidance->block;
    const double volume = (double)block->layout->lattice.sites, phibar = powers->of_power[1],
                 away = phibar -
                        (block->bias ? guidance->auxiliary[lane] : block->ensemble->constraint),
                 gaussian = -away * away / (2 * guidance->guide.width * guidance->guide.width);
    if (block->bias)
        return gaussian + bias_at(block->bias, phibar) -
               volume * (guidance->source[lane] - block->ensemble->source) * phibar;
    double fall = 0; /* of the mean potential as the zero mode goes, by Taylor's series */
    for (int n = block->potential.degree; n >= 1; n--)
        fall = (fall - site_mean(&block->potential, n, powers) / gsl_sf_fact((unsigned)n)) * -away;
    return gaussian + volume * (fall - guidance->source[lane] * away);
}

static void weigh(const Guidance *guidance, const double *field, double ratio[LANES],
                  double phibar[LANES])
{
    const Block *const block = guidance->block;
    double sums[MAX_SITE_POWER][LANES] = {{0}};
    block->kernel->sum_powers(block->layout, block->potential.degree, field, sums);
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        const Powers powers = powers_of_lane(sums, lane, (double)block->layout->lattice.sites);
        phibar[lane] = powers.of_power[1];
        ratio[lane] = log_ratio(guidance, lane, &powers);
    }
}

static void draw_guidance(Block *block, Random random[LANES], Guidance *guidance, Pass *copy)
{
    const int lanes = block->layout->lanes;
    double noise[LANES], sums[2][LANES];
    block->kernel->gaussians(&(Layout){.lanes = lanes, .pitch = (size_t)lanes}, (Rows){0, 1},
                             random, noise);
    if (block->bias)
        block->kernel->sum_powers(block->layout, 2, block->field, sums);
    const double volume = (double)block->layout->lattice.sites;
    for (int lane = 0; lane < lanes; lane++) {
        const double u = guidance->auxiliary[lane] =
            guidance->guide.width * noise[lane] + (block->bias ? sums[1][lane] / volume : 0);
        guidance->source[lane] = block->bias
                                     ? block->ensemble->source + bias_slope(block->bias, u) / volume
                                     : guidance->guide.source;
        copy->scale[lane] = 1;
        copy->shift[lane] = block->bias ? 0 : -u;
    }
}

void guide_run(Block *block, Guide guide, int piece, GuidedMove *run, const void *context)
{
    LocalMove move = block_local_move(block, NULL);
    block->known = KNOWN_NOTHING;
    if (!block->bias && !block->ensemble->constrained) {
        run(block, &move, context);
        return;
    }
    block->spare = block->spare ? block->spare : layout_allocate_field(block->layout);
    Guidance guidance = {block, guide, {0}, {0}};
    Pass copy = {&block->potential, block->field, block->field, block->spare, .kind = PASS_ACCEPT};
    Random random[LANES];
    block_seed_lanes(block, DRAW_GUIDE, 2 * piece, random);
    draw_guidance(block, random, &guidance, &copy);
    block_run(block, &copy);

    double before[LANES], after[LANES], phibar[LANES];
    weigh(&guidance, block->spare, before, phibar);
    if (block->bias)
        block_follow_trips(block, phibar);
    move.field = block->spare;
    for (int lane = 0; lane < LANES; lane++)
        move.source[lane] = guidance.source[lane];
    run(block, &move, context);
    weigh(&guidance, block->spare, after, phibar);

    Pass accept = {&block->potential, block->spare, block->spare, block->field,
                   .kind = PASS_ACCEPT};
    block_seed_lanes(block, DRAW_GUIDE, 2 * piece + 1, random);
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        accept.scale[lane] = random_uniform(&random[lane]) < exp(after[lane] - before[lane]);
        accept.shift[lane] = block->bias ? 0 : phibar[lane] - block->ensemble->constraint;
    }
    block_run(block, &accept);
}
