#include "sample/kernel/dynamics.h"

#include <string.h>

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
    for (int lane = 0; lane < LANES && block->bias; lane++) {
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

PhasePoint md_begin(const Block *block, Integrator integrator, const double step[LANES],
                    double kinetic[LANES])
{
    PhasePoint point = {.field = block->work[0], .before = block->field};
    Pass pass = {.kind = PASS_FIRST_DRIFT,
                 .potential = &block->potential,
                 point.before,
                 point.before,
                 .to = point.field};
    for (int lane = 0; lane < LANES; lane++)
        pass.scale[lane] = point.drift[lane] =
            integrator_drift_before(integrator, 0, 1) * step[lane];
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
    const double force = site_derivative(&block->potential, 1, phibar);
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

void md_reverse(PhasePoint *point)
{
    const PhasePoint was = *point;
    point->field = was.before;
    point->before = was.field;
    memcpy(point->shift, was.shift_before, sizeof was.shift);
    memcpy(point->shift_before, was.shift, sizeof was.shift);
    memcpy(point->phibar, was.phibar_before, sizeof was.phibar);
    memcpy(point->phibar_before, was.phibar, sizeof was.phibar);
}

void md_integrate(const Block *block, Integrator integrator, const double step[LANES], int steps,
                  PhasePoint *point)
{
    const bool kicks_first = integrator_kicks_first(integrator);
    const int kicks = steps * integrator_forces(integrator) + kicks_first;
    if (kicks_first) /* the idle drift goes behind the start, and −p is as likely as p */
        md_reverse(point);
    Pass passes[MAX_FUSED_STEPS];
    for (int kick = 0, queued = 0; kick < kicks; kick++) {
        const double drift = integrator_drift_before(integrator, kick + 1, steps);
        double *const to = point->before == block->field ? block->work[1] : point->before;
        Pass *const pass = &passes[queued];
        /* Going back over the rows just used finds them in the first-level cache. */
        *pass = (Pass){.kind = PASS_STEP,
                       .potential = &block->potential,
                       point->field,
                       point->before,
                       to,
                       .ratio = drift / integrator_drift_before(integrator, kick, steps),
                       .backwards = block->layout->slabs == 1 && kick % 2 == 0};
        for (int lane = 0; lane < LANES; lane++)
            pass->scale[lane] =
                drift * integrator_kick(integrator, kick, steps) * step[lane] * step[lane];
        if (block->ensemble->constrained || block->bias) {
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
    if (kicks_first)
        md_reverse(point);
}

void md_energy(const Block *block, const PhasePoint *point, double kinetic[LANES],
               double action[LANES])
{
    Pass pass = {.kind = PASS_ENERGY,
                 .potential = &block->potential,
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
