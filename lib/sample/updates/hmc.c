/* Hybrid Monte Carlo: a trajectory of molecular dynamics, and a Metropolis test of its energy. */
#include <string.h>

#include "sample/kernel/dynamics.h"
#include "sample/updates/updates.h"

/* All chains take the same number of steps, so that they can share a vector. */
static int draw_steps(const Block *block, const Tuning *tuning)
{
    Random random = random_at(&block->key, DRAW_LENGTH, 0, 0);
    const double mean_step = MEAN_STEP * tuning->step;
    const double length = tuning->length * (0.6 + 0.8 * random_uniform(&random));
    return (int)fmin(fmax(1, length / mean_step + random_uniform(&random)), MAX_STEPS);
}

/* A rare short step frees a chain from a field so large that the usual step is unstable. The
 * walls of a sixth power are steeper, and need it more often. */
static double draw_step(Random *random, const Tuning *tuning, const SitePotential *V)
{
    const double rarity = V->degree > QUARTIC ? 8 : 64;
    const double fraction = 1 - 0.2 * random_uniform(random);
    return tuning->step * fraction * (random_uniform(random) < 1 / rarity ? 0.4 : 1);
}

static void accept_field(const Block *block, const PhasePoint *point, const double accepted[LANES])
{
    for (int component = 0; component < block->layout->components; component++) {
        Pass pass =
            block_pass(block, PASS_ACCEPT, component, point->field, point->field, block->field);
        memcpy(pass.shift, block->zero_modes[component].shift, sizeof pass.shift);
        memcpy(pass.scale, accepted, sizeof pass.scale);
        block_run(block, &pass);
    }
}

static void run_trajectory(Block *block, const Tuning *tuning)
{
    const int chains = block->layout->lanes;
    double step[LANES] = {0}, threshold[LANES], kinetic_before[LANES], kinetic[LANES],
           action[LANES];
    for (int lane = 0; lane < chains; lane++) {
        Random random = random_at(&block->key, DRAW_DECISION, block->first_chain + lane, 0);
        step[lane] = draw_step(&random, tuning, &block->potential);
        threshold[lane] = random_uniform(&random);
    }
    for (int lane = chains; lane < LANES; lane++)
        step[lane] = step[0];
    if (block->known != KNOWN_ACTION)
        md_action(block, block->action);
    block->known = KNOWN_ACTION;
    double phibar[LANES] = {0}, new_phibar[LANES] = {0}, is_taken[LANES] = {0};
    if (block->bias) {
        for (int component = 0; component < block->layout->components; component++)
            block_phibar(block, component, block->zero_modes[component].phibar);
        block_bias_argument(block, phibar);
        block_follow_trips(block, phibar);
    }

    PhasePoint point = md_begin(block, tuning->integrator, step, kinetic_before);
    md_integrate(block, tuning->integrator, step, draw_steps(block, tuning), &point);
    md_energy(block, &point, kinetic, action);
    if (block->bias)
        block_bias_argument(block, new_phibar);

    for (int lane = 0; lane < chains; lane++) {
        const double rise =
            (kinetic[lane] - kinetic_before[lane]) + (action[lane] - block->action[lane]) -
            (bias_at(block->bias, new_phibar[lane]) - bias_at(block->bias, phibar[lane]));
        /* A trajectory that blew up can end anywhere, and may even seem to lose energy. */
        const bool sane = isfinite(rise) && kinetic[lane] >= 0;
        const double boltzmann = sane ? exp(-rise) : 0;
        const bool accepted = threshold[lane] < boltzmann || (sane && rise < tuning->allowed_rise);
        chain_record_add(&block->record[lane], accepted, boltzmann);
        is_taken[lane] = accepted;
        if (accepted)
            block->action[lane] = action[lane];
    }
    for (int lane = chains; lane < LANES; lane++)
        is_taken[lane] = is_taken[0];
    accept_field(block, &point, is_taken);
}

void hmc_run(Block *block, const Tuning *tuning)
{
    run_trajectory(block, tuning);
    if (block->layout->components > 1)
        turn_field(block);
    else if (block->bias && block->key.traj % MIRROR_EVERY == 0)
        block_mirror(block);
}

double hmc_many_forces(const Lattice *lattice)
{
    (void)lattice;
    return 4000;
}

/* Cluster flips move the slow modes, and leave to HMC only the size of the field. The
 * fourth-order step falls as the eighth root of the volume. */
double hmc_few_forces(const Lattice *lattice)
{
    return 14 * sqrt(sqrt(sqrt((double)lattice->sites / 400 + 1)));
}

const Update update_hmc = {"hmc",
                           hmc_run,
                           KERNEL_THROUGHOUT,
                           hmc_many_forces,
                           .faster_tool = "cluster-gen",
                           .variants = {&update_fourier, &update_multigrid}};
