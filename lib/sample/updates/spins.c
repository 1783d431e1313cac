/* The cluster update for several components at strong coupling, where the sites are nearly spins of
 * a fixed length. Sweeps of kernel/spins.simd.c turn and stretch them, and a flood reflects
 * clusters of one component (Wolff, Phys. Rev. Lett. 62, 361).
 *
 * The slowest mode is the action itself, which only diffuses. So the turn is antithetic: it takes a
 * spin that lies close to its neighbours far from them, and the reverse. That changes the action
 * about three times as fast as a Metropolis step. A plain reflection between two turns keeps the
 * second from undoing the first. */
#include "base/number.h"
#include "sample/chains/thermalise.h"
#include "sample/updates/updates.h"

enum { SPIN_STRETCH = FLOOD_SEEDS + 1 };
enum { TURNS = 3 }; /* in an update */

/* From this λ (N − 2) on, multigrid is the slower, since one component alone has little room. */
#define STIFF_COUPLING 50.0

static void turn_and_reflect(Block *block, const Tuning *tuning, int piece)
{
    /* All chains stretch by the same factor, which differs from sweep to sweep. */
    Random random[LANES], common = random_at(&block->key, DRAW_LENGTH, 0, piece);
    const double components = block->layout->components,
                 stretch = 1 + tuning->own[SPIN_STRETCH] * (0.7 + 0.6 * random_uniform(&common));
    const SpinMove turn = {
        .bend = components - 1, .stretch = stretch, .log_jacobian = components * log(stretch)};
    uint64_t rejections[LANES];
    block_seed_lanes(block, DRAW_SWEEP, piece, random);
    const LocalMove move = block_local_move(block, 0, random);
    block->kernel->sweep_spins(&move, &turn, rejections);
    block_record_sweep(block, rejections);
    block->kernel->sweep_spins(&move, NULL, rejections);
}

/* turn_field mixes the components beyond the first, so the floods need take only one of those. */
static void run(Block *block, const Tuning *tuning)
{
    for (int piece = 0; piece < TURNS; piece++)
        turn_and_reflect(block, tuning, piece);
    flood_run(block, tuning, (int)(block->key.traj % 2), 0);
    turn_field(block);
}

static bool prepare(Sampler *sampler)
{
    const double stretch = sampler->tuning.own[SPIN_STRETCH];
    return update_flood.prepare(sampler) && stretch > 0 && isfinite(stretch);
}

/* A stretch is two standard deviations of the length. */
static bool adapt(Thermalisation *state)
{
    const double *const means = state->summary.means;
    flood_adapt(state);
    state->sampler->tuning.own[SPIN_STRETCH] =
        number_three_digits(sqrt(means[PHI4] / (means[PHI2] * means[PHI2]) - 1));
    return prepare(state->sampler);
}

static bool suits(const Sampler *sampler)
{
    const Lattice *const lattice = &sampler->ensemble.theory.lattice;
    const SitePotential V = site_potential(&sampler->ensemble);
    const double anharmonic = site_anharmonic_curvature(&V);
    const bool is_stiff = site_barrier(&V, lattice->dimensions) >= MOST_SITE_BARRIER ||
                          anharmonic * anharmonic * (V.components - 2) > STIFF_COUPLING;
    return V.components > 1 && is_stiff && !sampler->keeps_hmc &&
           layout_suits_local_moves(lattice, sampler->chains);
}

const Update update_spins = {.name = "cluster",
                             .run = run,
                             .kernel = KERNEL_IN_PART,
                             .most_forces = hmc_few_forces,
                             .remark = "spins",
                             .hides_step = true,
                             .keys = {"flood-seeds", "spin-stretch"},
                             .prepare = prepare,
                             .adapt = adapt,
                             .suits = suits,
                             .needs_lanes = true};
