/* The cluster update, several times faster where it suits: kernel/flood.simd.c grows the clusters
 * of a few seed sites, and flips all others. */
#include <limits.h>

#include "sample/chains/thermalise.h"
#include "sample/updates/updates.h"

void flood_run(Block *block, const Tuning *tuning, int round)
{
    Random random[LANES];
    block_seed_lanes(block, DRAW_BONDS, round, random);
    block->kernel->flood(block->layout, block->ensemble->source, (int)tuning->own[FLOOD_SEEDS],
                         random, block->field, block->work);
    block->known = KNOWN_NOTHING;
}

static void run(Block *block, const Tuning *tuning)
{
    hmc_run(block, tuning);
    flood_run(block, tuning, 0);
}

/* A site's cluster covers about ⟨φ̄²⟩/⟨φ²⟩ of the lattice, and the seeds should cover half. */
void flood_adapt(Thermalisation *state)
{
    const Spread size = state->summary.magnitude;
    const double phibar2 = size.mean * size.mean + size.width * size.width,
                 sites = (double)state->sampler->layout.lattice.sites;
    state->sampler->tuning.own[FLOOD_SEEDS] =
        ceil(fmin(state->summary.means[PHI2] / (2 * phibar2), sites / 4));
}

static bool prepare(Sampler *sampler)
{
    return sampler->tuning.own[FLOOD_SEEDS] >= 1 && sampler->tuning.own[FLOOD_SEEDS] <= INT_MAX;
}

static bool suits(const Sampler *sampler)
{
    return !sampler->is_multicanonical &&
           layout_suits_flood(&sampler->ensemble.theory.lattice, sampler->chains);
}

const Update update_flood = {"cluster",
                             run,
                             KERNEL_IN_PART,
                             hmc_few_forces,
                             .keys = {"flood-seeds"},
                             .prepare = prepare,
                             .adapt = flood_adapt,
                             .variant = &update_overrelaxed,
                             .suits = suits,
                             .needs_lanes = true};
