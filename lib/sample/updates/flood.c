/* The cluster update, several times faster where it suits: kernel/flood.simd.c grows the clusters
 * of a few seed sites, and flips all others. */
#include <limits.h>

#include "sample/chains/thermalise.h"
#include "sample/updates/guide.h"
#include "sample/updates/updates.h"

/* Where a bias is steep only small steps of φ̄ are accepted, so most floods are cautious: they have
 * more seeds, which hold the large clusters still, and a narrow guide. Where it is flat, a bold one
 * can jump far. The widths are in spacings of the bias's knots, each about half a width of φ̄. */
enum { BOLD_EVERY = 3, CAUTIOUS_SEEDS = 4, CAUTIOUS_WIDTH = 6, BOLD_WIDTH = 100 * MAX_KNOTS };

typedef struct {
    int seeds, piece;
} Flooding;

static void flood_once(Block *block, LocalMove *move, const void *context)
{
    const Flooding *const flooding = context;
    Random random[LANES];
    block_seed_lanes(block, DRAW_BONDS, flooding->piece, random);
    move->random = random;
    block->kernel->flood(move, flooding->seeds, !block->bias);
}

void flood_run(Block *block, const Tuning *tuning, int component, int piece)
{
    const double seeds = tuning->own[FLOOD_SEEDS], most = (double)block->layout->lattice.sites / 16;
    const bool is_cautious = block->bias && block->key.traj % BOLD_EVERY != 0;
    const Flooding flooding = {
        (int)(is_cautious ? fmax(seeds, fmin(most, CAUTIOUS_SEEDS * seeds)) : seeds), piece};
    const double width =
        !block->bias ? 0 : block->bias->spacing * (is_cautious ? CAUTIOUS_WIDTH : BOLD_WIDTH);
    guide_run(block, component, (Guide){width, 0}, piece, flood_once, &flooding);
}

static void run(Block *block, const Tuning *tuning)
{
    hmc_run(block, tuning);
    for (int component = 0; component < block->layout->components; component++)
        flood_run(block, tuning, component, component);
    if (block->bias && block->key.traj % MIRROR_EVERY != 0) /* when HMC has not just done so */
        block_mirror(block);
}

/* A site's cluster covers about ⟨φ̄²⟩/⟨φ²⟩ of the lattice, and the seeds should cover half. */
bool flood_adapt(Thermalisation *state)
{
    const Spread size = state->summary.magnitude;
    const double phibar2 = size.mean * size.mean + size.width * size.width,
                 sites = (double)state->sampler->layout.lattice.sites;
    state->sampler->tuning.own[FLOOD_SEEDS] =
        ceil(fmin(state->summary.means[PHI2] / (2 * phibar2), sites / 4));
    return true;
}

static bool prepare(Sampler *sampler)
{
    return sampler->tuning.own[FLOOD_SEEDS] >= 1 && sampler->tuning.own[FLOOD_SEEDS] <= INT_MAX;
}

static bool suits(const Sampler *sampler)
{
    return layout_suits_local_moves(&sampler->ensemble.theory.lattice, sampler->chains);
}

const Update update_flood = {"cluster",
                             run,
                             KERNEL_IN_PART,
                             hmc_few_forces,
                             .keys = {"flood-seeds"},
                             .prepare = prepare,
                             .adapt = flood_adapt,
                             .variants = {&update_overrelaxed},
                             .suits = suits,
                             .needs_lanes = true};
