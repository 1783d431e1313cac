/* Fourier acceleration, taken to its limit. Give HMC the mass matrix k̂² + M², and integrate a free
 * field of mass M exactly: after a quarter period every mode has forgotten its start. The end is a
 * fresh free field, and the Metropolis test sees only the interaction. On a small lattice at weak
 * coupling that is nearly always accepted. */
#include <string.h>

#include "base/number.h"
#include "sample/chains/thermalise.h"
#include "sample/kernel/free_field.h"
#include "sample/updates/updates.h"

enum { MASS_SQUARED, CENTRE, PLAIN_EVERY };

/* One trajectory in so many is plain HMC. Those reach what no Gaussian covers, such as another
 * well. They also free a chain from the rare fields at which the interaction is far below its mean.
 * Where that matters they come often, or those fields' long stays would make high cumulants
 * erratic. */
enum { PLAIN_SELDOM = 32, PLAIN_OFTEN = 3 };

enum { TRIAL_LENGTH = 30 };
#define USEFUL_ACCEPTANCE 0.72 /* from here on it is cheaper than plain HMC */
#define FLUENT_ACCEPTANCE 0.9  /* and from here on chains hardly stick */
#define MOST_EXCESS                                                                                \
    1.15 /* of a mode's variance over the free field's; chains stick in wider tails */

static void propose_free_field(Block *block, const Tuning *tuning)
{
    /* S less the free action has no gradient term left. */
    const SitePotential interaction =
        site_less_free_field(&block->potential, tuning->own[MASS_SQUARED], tuning->own[CENTRE]);
    Pass pass = {.kind = PASS_POTENTIAL,
                 .potential = &interaction,
                 block->field,
                 block->field,
                 .to = block->field};
    if (block->known != KNOWN_INTERACTION)
        memcpy(block->action, block_run(block, &pass).second, sizeof block->action);
    block->known = KNOWN_INTERACTION;

    const int lanes = block->layout->lanes;
    Random random[LANES];
    block_seed_lanes(block, DRAW_MOMENTA, 0, random);
    double threshold[LANES];
    for (int lane = 0; lane < lanes; lane++)
        threshold[lane] = random_uniform(&random[lane]);
    block->kernel->gaussians(block->layout, (Rows){0, block->layout->rows}, random, block->work[0]);
    block->kernel->synthesise(block->layout, tuning->tables, block->work[0]);
    pass.field = pass.before = block->work[0];
    const PassSums sums = block_run(block, &pass);

    /* Most proposals are accepted, so they become the field, and the others are put back. */
    Pass put_back = {.kind = PASS_ACCEPT,
                     .potential = &block->potential,
                     block->field,
                     block->field,
                     .to = block->work[0]};
    block->work[0] = block->field;
    block->field = put_back.to;
    bool all_accepted = true;
    for (int lane = 0; lane < lanes; lane++) {
        const double boltzmann = exp(block->action[lane] - sums.second[lane]);
        const bool accepted = threshold[lane] < boltzmann;
        chain_record_add(&block->record[lane], accepted, boltzmann);
        put_back.scale[lane] = !accepted;
        all_accepted = all_accepted && accepted;
        if (accepted)
            block->action[lane] = sums.second[lane];
    }
    if (!all_accepted)
        block_run(block, &put_back);
}

static void run(Block *block, const Tuning *tuning)
{
    const bool is_plain = block->key.traj % (uint64_t)tuning->own[PLAIN_EVERY] == 0;
    (is_plain ? hmc_run : propose_free_field)(block, tuning);
}

/* The transform is dense, has a chain in each lane, and knows one component. */
static bool suits(const Sampler *sampler)
{
    const Lattice *const lattice = &sampler->ensemble.theory.lattice;
    return !sampler->is_multicanonical && theory_components(&sampler->ensemble.theory) == 1 &&
           layout_wants_lanes(lattice, sampler->chains) &&
           lattice_longest_extent(lattice) <= MAX_WAVE_EXTENT;
}

static bool prepare(Sampler *sampler)
{
    double *const own = sampler->tuning.own;
    if (isnan(own[PLAIN_EVERY])) /* the oldest streams do not record it */
        own[PLAIN_EVERY] = PLAIN_SELDOM;
    if (!(isfinite(own[MASS_SQUARED]) && isfinite(own[CENTRE]) && own[PLAIN_EVERY] >= 1 &&
          own[PLAIN_EVERY] <= (double)MAX_COUNT))
        return false;
    sampler->tuning.tables = free_field_create(&sampler->ensemble, own[MASS_SQUARED], own[CENTRE]);
    return true;
}

/* The mean of φ̄. The mean force is exactly J, so its excess shows most of the stage's noise. */
static double mean_field(const Sampler *sampler, const double *means, double mass_squared)
{
    const SitePotential *const V = &sampler->blocks->potential;
    const double excess = observed_mean(V, 1, means) - V->source;
    return sampler->ensemble.constrained
               ? sampler->ensemble.constraint
               : round(1e4 * (means[PHIBAR] - excess / mass_squared)) / 1e4 +
                     0.0; /* few digits, for the header */
}

static uint64_t trial_length(uint64_t trajectories)
{
    (void)trajectories;
    return TRIAL_LENGTH;
}

/* The free field nearest the ensemble has its mean, and the mean curvature for its M². */
static bool trial(Thermalisation *state, uint64_t end)
{
    Sampler *const sampler = state->sampler;
    const double *const means = state->summary.means;
    double *const own = sampler->tuning.own;
    const double lowest = lattice_min_momentum_squared(&sampler->layout.lattice),
                 M2 = number_three_digits(observed_mean(&sampler->blocks->potential, 2, means));
    if (!(M2 + (sampler->ensemble.constrained ? lowest / 2 : 0) > 0 &&
          fmax(state->summary.chi * M2, means[G_MIN] * (lowest + M2)) < MOST_EXCESS))
        return false;
    own[MASS_SQUARED] = M2;
    own[CENTRE] = mean_field(sampler, means, M2);
    own[PLAIN_EVERY] = PLAIN_SELDOM;
    prepare(sampler);
    const ChainRecord record = thermalise_untuned(state, end);
    if ((double)record.accepted < FLUENT_ACCEPTANCE * (double)record.tries)
        own[PLAIN_EVERY] = PLAIN_OFTEN;
    return (double)record.accepted >= USEFUL_ACCEPTANCE * (double)record.tries;
}

const Update update_fourier = {"hmc",
                               run,
                               KERNEL_THROUGHOUT,
                               hmc_many_forces,
                               .remark = "Fourier accelerated",
                               .keys = {"fourier-mass2", "fourier-centre", "plain-every"},
                               .prepare = prepare,
                               .suits = suits,
                               .trial_length = trial_length,
                               .trial = trial};
