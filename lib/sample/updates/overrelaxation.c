/* The cluster update with over-relaxation in place of HMC. Each site in turn is reflected about its
 * mean, given its neighbours, and has a Metropolis test. A little noise changes the energy, as in
 * the mirror kernel of Thawornwattana, Dalquen and Yang, Bayesian Analysis 13, 1037. */
#include "base/number.h"
#include "sample/chains/thermalise.h"
#include "sample/updates/updates.h"

enum { FIRST_ROUNDS = 2 };

/* This costs the generator a tenth more for an independent sample than the shortest updates do, and
 * about halves what the rest of a pipe costs. */
#define AIMED_TAU 0.8

void overrelaxation_sweep(Block *block, LocalMove *move, const Tuning *tuning, int piece,
                          bool backwards)
{
    const Reflection reflection = {tuning->own[REFLECTION_SLOPE], tuning->own[REFLECTION_NOISE]};
    Random random[LANES];
    uint64_t rejections[LANES];
    block_seed_lanes(block, DRAW_SWEEP, piece, random);
    move->random = random;
    block->kernel->overrelax(move, reflection, backwards, rejections);
    block_record_sweep(block, rejections);
}

static void run(Block *block, const Tuning *tuning)
{
    for (int round = 0; round < tuning->own[LOCAL_ROUNDS]; round++) {
        LocalMove move = block_local_move(block, 0, NULL);
        overrelaxation_sweep(block, &move, tuning, round, false);
        flood_run(block, tuning, 0, round);
    }
}

/* From the regression of φ on its neighbours, in the chains as they stand. */
void overrelaxation_fit(Sampler *sampler)
{
    const Layout *const layout = &sampler->layout;
    double phi_phi = 0, phi_h = 0, h_h = 0;
    for (int plane = 0; plane < sampler->chains * layout->components; plane++) {
        const int chain = plane / layout->components, component = plane % layout->components;
        const Block *const block = &sampler->blocks[chain / layout->lanes];
        const double *const field =
            block->field + layout_plane(layout, component) + chain % layout->lanes;
        for (size_t row = 0; row < layout->rows; row++)
            for (int x = 0; x < layout->length; x++) {
                const double phi = field[layout_index(layout, row, x)],
                             h = layout_sum_around(layout, field, row, x) +
                                 block_potential(block, component)->source;
                phi_phi += phi * phi;
                phi_h += phi * h;
                h_h += h * h;
            }
    }
    const double count = sampler->chains * (double)theory_field_length(&sampler->ensemble.theory),
                 slope = phi_h / h_h;
    sampler->tuning.own[REFLECTION_SLOPE] = number_three_digits(2 * slope);
    sampler->tuning.own[REFLECTION_NOISE] =
        number_three_digits(sqrt((phi_phi - slope * phi_h) / count));
}

/* Correlations fall exponentially with the rounds. */
double rounds_to_decorrelate(double rounds, double tau)
{
    if (!(tau > AIMED_TAU))
        return rounds;
    const double rate = log((2 * tau + 1) / (2 * tau - 1)),
                 wanted = log((2 * AIMED_TAU + 1) / (2 * AIMED_TAU - 1));
    return fmin(MOST_ROUNDS, round(rounds * wanted / rate));
}

static bool prepare(Sampler *sampler)
{
    double *const own = sampler->tuning.own;
    if (isnan(own[LOCAL_ROUNDS])) /* older streams do not record it */
        own[LOCAL_ROUNDS] = FIRST_ROUNDS;
    return isfinite(own[REFLECTION_SLOPE]) && own[REFLECTION_NOISE] > 0 && own[LOCAL_ROUNDS] >= 1 &&
           own[LOCAL_ROUNDS] <= MOST_ROUNDS;
}

static bool suits(const Sampler *sampler)
{
    return !sampler->is_multicanonical && theory_components(&sampler->ensemble.theory) == 1;
}

static uint64_t trial_length(uint64_t trajectories)
{
    return trajectories / 4;
}

/* It stays if an independent sample costs less than with HMC. The costs are in passes of HMC's
 * force, and come from a model, since no choice may depend on a clock. */
static bool trial(Thermalisation *state, uint64_t end)
{
    enum { REST_OF_HMC = 10, SWEEP = 5, BOND = 4, FRAME = 10 };
    Sampler *const sampler = state->sampler;
    const Tuning *const tuning = &sampler->tuning;
    const double flood =
        BOND * (sampler->layout.lattice.dimensions + (sampler->ensemble.source != 0));
    const double forces =
        tuning->length / (MEAN_STEP * tuning->step) * integrator_forces(tuning->integrator);
    const double with_hmc = state->summary.tau * (FRAME + (forces + REST_OF_HMC + flood));
    overrelaxation_fit(sampler);
    sampler->tuning.own[LOCAL_ROUNDS] = FIRST_ROUNDS;
    if (!prepare(sampler))
        return false;
    thermalise_stage(state, end);
    sampler->tuning.own[LOCAL_ROUNDS] = rounds_to_decorrelate(FIRST_ROUNDS, state->summary.tau);
    return state->summary.tau * (FRAME + FIRST_ROUNDS * (SWEEP + flood)) < with_hmc;
}

const Update update_overrelaxed = {
    "cluster",
    run,
    KERNEL_IN_PART,
    hmc_few_forces,
    .remark = "over-relaxed",
    .hides_step = true,
    .keys = {"flood-seeds", "overrelax-slope", "overrelax-noise", "overrelax-rounds"},
    .prepare = prepare,
    .adapt = flood_adapt,
    .suits = suits,
    .trial_length = trial_length,
    .trial = trial};
