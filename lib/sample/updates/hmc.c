#include "sample/updates/hmc.h"

#include <string.h>

/* A step is outer[0], inner[0], outer[1], ..., inner[forces − 1], outer[0]. The outer moves are
 * drifts and the inner ones kicks, or the other way round. */
typedef struct {
    const char *name;
    int forces;
    bool kicks_first;
    double outer[5], inner[5];
} Splitting;

#define TWO_A 0.1931833275037836 /* Omelyan, Mryglod and Folk: least error at second order */
#define THREE_A 0.11888010966548 /* Blanes, Casas and Sanz-Serna: least ΔH for a Gaussian */
#define THREE_B 0.29619504261126
#define FIVE_A1 0.08398315262876693 /* Omelyan, Mryglod and Folk: fourth order */
#define FIVE_A2 0.6822365335719091
#define FIVE_B1 0.2539785108410595
#define FIVE_B2 (-0.03230286765269967)

static const Splitting splittings[] = {
    [LEAPFROG] = {.name = "leapfrog", .forces = 1, .outer = {0.5}, .inner = {1}},
    [TWO_STAGE] = {.name = "two-stage",
                   .forces = 2,
                   .outer = {TWO_A, 1 - 2 * TWO_A},
                   .inner = {0.5, 0.5}},
    [THREE_STAGE] = {.name = "three-stage",
                     .forces = 3,
                     .outer = {THREE_A, 0.5 - THREE_A, 0.5 - THREE_A},
                     .inner = {THREE_B, 1 - 2 * THREE_B, THREE_B}},
    [FOURTH_ORDER] = {
        .name = "fourth-order",
        .forces = 5,
        .kicks_first = true,
        .outer = {FIVE_A1, FIVE_A2, 0.5 - FIVE_A1 - FIVE_A2, 0.5 - FIVE_A1 - FIVE_A2, FIVE_A2},
        .inner = {FIVE_B1, FIVE_B2, 1 - 2 * (FIVE_B1 + FIVE_B2), FIVE_B2, FIVE_B1}}};

const char *integrator_name(Integrator integrator)
{
    return splittings[integrator].name;
}

int integrator_forces(Integrator integrator)
{
    return splittings[integrator].forces;
}

/* Two steps share the outer move where they meet. */
static double outer_move(const Splitting *splitting, int index, int steps)
{
    const int stage = index % splitting->forces;
    return splitting->outer[stage] *
           (stage == 0 && index > 0 && index < steps * splitting->forces ? 2 : 1);
}

static double kick_size(const Splitting *splitting, int kick, int steps)
{
    return splitting->kicks_first ? outer_move(splitting, kick, steps)
                                  : splitting->inner[kick % splitting->forces];
}

/* A scheme that kicks first has an idle drift at each end, which only holds the momentum. */
static double drift_before(const Splitting *splitting, int kick, int steps)
{
    return splitting->kicks_first
               ? splitting->inner[(kick + splitting->forces - 1) % splitting->forces]
               : outer_move(splitting, kick, steps);
}

static double volume_of(const Block *block)
{
    return (double)block->layout->lattice.sites;
}

/* Projecting out the zero mode only shifts the new field uniformly. The shift is noted here and
 * applied by the next pass, which saves one, and keeps rounding errors from building up in φ̄. */
static void note_shift(const Block *block, const PassSums *sums, PhasePoint *point)
{
    for (int lane = 0; lane < LANES; lane++) {
        point->shift_before[lane] = point->shift[lane];
        point->shift[lane] = sums->second[lane] / volume_of(block) - block->ensemble->constraint;
    }
}

static void note_sums(const Block *block, const PassSums *sums, PhasePoint *point)
{
    if (block->ensemble->constrained)
        note_shift(block, sums, point);
    for (int lane = 0; lane < LANES && block->bias->knots; lane++) {
        point->phibar_before[lane] = point->phibar[lane];
        point->phibar[lane] = sums->second[lane] / volume_of(block);
    }
}

/* ½ Σ p² without the zero mode, given Σ (field − before)². */
static double kinetic_energy(const Block *block, const PhasePoint *point, int lane, double squares)
{
    const double uniform = point->shift[lane] - point->shift_before[lane];
    return (squares - volume_of(block) * uniform * uniform) /
           (2 * point->drift[lane] * point->drift[lane]);
}

PhasePoint hmc_begin(const Block *block, Integrator integrator, const double step[LANES],
                     double kinetic[LANES])
{
    PhasePoint point = {.field = block->work[0], .before = block->field};
    Pass pass = {.kind = PASS_FIRST_DRIFT,
                 .ensemble = block->ensemble,
                 point.before,
                 point.before,
                 .to = point.field};
    for (int lane = 0; lane < LANES; lane++)
        pass.scale[lane] = point.drift[lane] =
            drift_before(&splittings[integrator], 0, 1) * step[lane];
    const PassSums sums = block_run(block, &pass);
    note_sums(block, &sums, &point);
    for (int lane = 0; lane < LANES; lane++)
        kinetic[lane] = kinetic_energy(block, &point, lane,
                                       sums.first[lane] * point.drift[lane] * point.drift[lane]);
    return point;
}

/* Any uniform offset is projected out again; this one keeps the shifts, and so the rounding,
 * small, by sending the uniform field φ̄ to itself. */
static void constrain_step(const Block *block, const PhasePoint *point, Pass *pass)
{
    const Theory *const theory = &block->ensemble->theory;
    const double phibar = block->ensemble->constraint;
    const double force = action_mean_force(theory, phibar, phibar * phibar * phibar);
    pass->kind = PASS_SUMMED_STEP;
    for (int lane = 0; lane < LANES; lane++) {
        pass->shift[lane] = point->shift[lane];
        pass->offset[lane] =
            pass->ratio * point->shift_before[lane] +
            pass->scale[lane] * (force - 2 * theory->lattice.dimensions * point->shift[lane]);
    }
}

/* A bias acts as a source, B′(φ̄)/V, that each chain has to itself. */
static void bias_step(const Block *block, const PhasePoint *point, Pass *pass)
{
    pass->kind = PASS_SUMMED_STEP;
    for (int lane = 0; lane < LANES; lane++)
        pass->offset[lane] =
            pass->scale[lane] * (block->ensemble->source +
                                 bias_slope(block->bias, point->phibar[lane]) / volume_of(block));
}

void hmc_reverse(PhasePoint *point)
{
    const PhasePoint was = *point;
    point->field = was.before;
    point->before = was.field;
    memcpy(point->shift, was.shift_before, sizeof was.shift);
    memcpy(point->shift_before, was.shift, sizeof was.shift);
    memcpy(point->phibar, was.phibar_before, sizeof was.phibar);
    memcpy(point->phibar_before, was.phibar, sizeof was.phibar);
}

void hmc_integrate(const Block *block, Integrator integrator, const double step[LANES], int steps,
                   PhasePoint *point)
{
    const Splitting *const splitting = &splittings[integrator];
    const int kicks = steps * splitting->forces + splitting->kicks_first;
    if (splitting->kicks_first) /* the idle drift goes behind the start, and −p is as likely as p */
        hmc_reverse(point);
    Pass passes[MAX_FUSED_STEPS];
    for (int kick = 0, queued = 0; kick < kicks; kick++) {
        const double drift = drift_before(splitting, kick + 1, steps);
        double *const to = point->before == block->field ? block->work[1] : point->before;
        Pass *const pass = &passes[queued];
        /* Going back over the rows just used finds them in the first-level cache. */
        *pass = (Pass){.kind = PASS_STEP,
                       .ensemble = block->ensemble,
                       point->field,
                       point->before,
                       to,
                       .ratio = drift / drift_before(splitting, kick, steps),
                       .backwards = block->layout->slabs == 1 && kick % 2 == 0};
        for (int lane = 0; lane < LANES; lane++)
            pass->scale[lane] = drift * kick_size(splitting, kick, steps) * step[lane] * step[lane];
        if (block->ensemble->constrained || block->bias->knots) {
            (block->ensemble->constrained ? constrain_step : bias_step)(block, point, pass);
            const PassSums sums = block_run(block, pass);
            note_sums(block, &sums, point);
        } else if (++queued == MAX_FUSED_STEPS || kick + 1 == kicks) {
            block_run_steps(block, passes, queued);
            queued = 0;
        }
        point->before = point->field;
        point->field = to;
    }
    if (splitting->kicks_first)
        hmc_reverse(point);
}

void hmc_energy(const Block *block, const PhasePoint *point, double kinetic[LANES],
                double action[LANES])
{
    Pass pass = {.kind = PASS_ENERGY,
                 .ensemble = block->ensemble,
                 point->field,
                 point->before,
                 .to = point->field};
    memcpy(pass.shift, point->shift, sizeof pass.shift);
    const PassSums sums = block_run(block, &pass);
    for (int lane = 0; lane < LANES; lane++) {
        kinetic[lane] = kinetic_energy(block, point, lane, sums.first[lane]);
        action[lane] = sums.second[lane];
    }
}

/* All chains take the same number of steps, so that they can share a vector. */
static int draw_steps(const Block *block, const Tuning *tuning)
{
    Random random = random_at(&block->key, DRAW_LENGTH, 0, 0);
    const double mean_step = MEAN_STEP * tuning->step;
    const double length = tuning->length * (0.6 + 0.8 * random_uniform(&random));
    return (int)fmin(fmax(1, length / mean_step + random_uniform(&random)), MAX_STEPS);
}

/* A rare short step frees a chain from a field so large that the usual step is unstable. */
static double draw_step(Random *random, const Tuning *tuning)
{
    const double fraction = 1 - 0.2 * random_uniform(random);
    return tuning->step * fraction * (random_uniform(random) < 1.0 / 64 ? 0.4 : 1);
}

void chain_record_add(ChainRecord *record, bool accepted, double boltzmann)
{
    record->tries++;
    record->accepted += accepted;
    record->rejections_in_a_row = accepted ? 0 : record->rejections_in_a_row + 1;
    if (record->rejections_in_a_row > record->longest_rejection)
        record->longest_rejection = record->rejections_in_a_row;
    record->boltzmann += boltzmann;
    record->boltzmann_squared += boltzmann * boltzmann;
}

static void refresh_action(Block *block)
{
    const Pass pass = {.kind = PASS_ENERGY,
                       .ensemble = block->ensemble,
                       block->field,
                       block->field,
                       .to = block->field};
    memcpy(block->action, block_run(block, &pass).second, sizeof block->action);
    block->known = KNOWN_ACTION;
}

void hmc_update(Block *block, const Tuning *tuning, double allowed_rise)
{
    const int chains = block->layout->lanes;
    double step[LANES] = {0}, threshold[LANES], kinetic_before[LANES], kinetic[LANES],
           action[LANES];
    for (int lane = 0; lane < chains; lane++) {
        Random random = random_at(&block->key, DRAW_DECISION, block->first_chain + lane, 0);
        step[lane] = draw_step(&random, tuning);
        threshold[lane] = random_uniform(&random);
    }
    for (int lane = chains; lane < LANES; lane++)
        step[lane] = step[0];
    if (block->known != KNOWN_ACTION)
        refresh_action(block);
    double phibar[LANES] = {0};
    if (block->bias->knots) {
        block_phibar(block, phibar);
        block_follow_trips(block, phibar);
    }

    PhasePoint point = hmc_begin(block, tuning->integrator, step, kinetic_before);
    memcpy(point.phibar_before, phibar, sizeof phibar);
    hmc_integrate(block, tuning->integrator, step, draw_steps(block, tuning), &point);
    hmc_energy(block, &point, kinetic, action);

    Pass accept = {.kind = PASS_ACCEPT,
                   .ensemble = block->ensemble,
                   point.field,
                   point.field,
                   .to = block->field};
    memcpy(accept.shift, point.shift, sizeof accept.shift);
    for (int lane = 0; lane < chains; lane++) {
        const double rise =
            (kinetic[lane] - kinetic_before[lane]) + (action[lane] - block->action[lane]) -
            (bias_at(block->bias, point.phibar[lane]) - bias_at(block->bias, phibar[lane]));
        /* A trajectory that blew up can end anywhere, and may even seem to lose energy. */
        const bool sane = isfinite(rise) && kinetic[lane] >= 0;
        const double boltzmann = sane ? exp(-rise) : 0;
        const bool accepted = threshold[lane] < boltzmann || (sane && rise < allowed_rise);
        chain_record_add(&block->record[lane], accepted, boltzmann);
        accept.scale[lane] = accepted;
        if (accepted)
            block->action[lane] = action[lane];
    }
    for (int lane = chains; lane < LANES; lane++)
        accept.scale[lane] = accept.scale[0];
    block_run(block, &accept);
}
