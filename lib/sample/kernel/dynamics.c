#include "sample/kernel/dynamics.h"

#include <string.h>

static double volume_of(const Block *block)
{
    return (double)block->layout->lattice.sites;
}

/* Projecting out the zero mode only shifts the new field uniformly. The shift is noted here and
 * applied by the next pass, which saves one, and keeps rounding errors from building up in φ̄. */
static void note_sums(const Block *block, int component, const PassSums *sums)
{
    ZeroMode *const mode = &block->zero_modes[component];
    for (int lane = 0; lane < LANES && block->ensemble->constrained; lane++) {
        mode->shift_before[lane] = mode->shift[lane];
        mode->shift[lane] =
            sums->second[lane] / volume_of(block) - block_constraint(block, component);
    }
    for (int lane = 0; lane < LANES && block->bias; lane++) {
        mode->phibar_before[lane] = mode->phibar[lane];
        mode->phibar[lane] = sums->second[lane] / volume_of(block);
    }
}

/* One component's ½ Σ p² without the zero mode, given Σ (field − before)². */
static double kinetic_energy(const Block *block, const PhasePoint *point, int component, int lane,
                             double squares)
{
    const ZeroMode *const mode = &block->zero_modes[component];
    const double uniform = mode->shift[lane] - mode->shift_before[lane];
    return (squares - volume_of(block) * uniform * uniform) /
           (2 * point->drift[lane] * point->drift[lane]);
}

PhasePoint md_begin(const Block *block, Integrator integrator, const double step[LANES],
                    double kinetic[LANES])
{
    PhasePoint point = {.field = block->work[0], .before = block->field};
    for (int lane = 0; lane < LANES; lane++) {
        point.drift[lane] = integrator_drift_before(integrator, 0, 1) * step[lane];
        kinetic[lane] = 0;
    }
    for (int component = 0; component < block->layout->components; component++) {
        Pass pass =
            block_pass(block, PASS_FIRST_DRIFT, component, point.before, point.before, point.field);
        memcpy(pass.scale, point.drift, sizeof pass.scale);
        const PassSums sums = block_run(block, &pass);
        memset(block->zero_modes[component].shift, 0, sizeof block->zero_modes->shift);
        note_sums(block, component, &sums);
        for (int lane = 0; lane < LANES; lane++)
            kinetic[lane] +=
                kinetic_energy(block, &point, component, lane,
                               sums.first[lane] * point.drift[lane] * point.drift[lane]);
    }
    return point;
}

/* Any uniform offset is projected out again; this one keeps the shifts, and so the rounding,
 * small, by sending the uniform field φ̄ to itself. */
static void constrain_step(const Block *block, Pass *pass)
{
    const Theory *const theory = &block->ensemble->theory;
    const ZeroMode *const mode = &block->zero_modes[pass->component];
    const double force =
        site_derivative(&block->potential, 1, block_constraint(block, pass->component));
    pass->kind = PASS_SUMMED_STEP;
    for (int lane = 0; lane < LANES; lane++) {
        pass->shift[lane] = mode->shift[lane];
        pass->offset[lane] =
            pass->ratio * mode->shift_before[lane] +
            pass->scale[lane] * (force - 2 * theory->lattice.dimensions * mode->shift[lane]);
    }
}

/* A bias acts as a source along φ̄, B′/V, that each chain has to itself. */
static void bias_step(const Block *block, const double argument[LANES], Pass *pass)
{
    const double *const phibar = block->zero_modes[pass->component].phibar;
    pass->kind = PASS_SUMMED_STEP;
    for (int lane = 0; lane < LANES; lane++) {
        const double cosine = argument[lane] != 0 ? phibar[lane] / argument[lane] : 1;
        pass->offset[lane] = pass->scale[lane] *
                             (pass->potential->source +
                              cosine * bias_slope(block->bias, argument[lane]) / volume_of(block));
    }
}

void md_reverse(const Block *block, PhasePoint *point)
{
    double *const field = point->field;
    point->field = point->before;
    point->before = field;
    for (int component = 0; component < block->layout->components; component++) {
        ZeroMode *const mode = &block->zero_modes[component];
        const ZeroMode was = *mode;
        memcpy(mode->shift, was.shift_before, sizeof was.shift);
        memcpy(mode->shift_before, was.shift, sizeof was.shift);
        memcpy(mode->phibar, was.phibar_before, sizeof was.phibar);
        memcpy(mode->phibar_before, was.phibar, sizeof was.phibar);
    }
}

/* Runs a step at once, since the next needs sums over its result. `first` is the first component's.
 */
static void step_with_sums(const Block *block, const Pass *first)
{
    double argument[LANES] = {0};
    if (block->bias)
        block_bias_argument(block, argument);
    block_sum_squares(block, first->field, true);
    for (int component = 0; component < block->layout->components; component++) {
        const size_t plane = layout_plane(block->layout, component);
        Pass pass = *first;
        pass.potential = block_potential(block, component);
        pass.field += plane;
        pass.before += plane;
        pass.to += plane;
        pass.square = block->square;
        pass.component = component;
        if (block->ensemble->constrained)
            constrain_step(block, &pass);
        else if (block->bias)
            bias_step(block, argument, &pass);
        const PassSums sums = block_run(block, &pass);
        note_sums(block, component, &sums);
    }
}

void md_integrate(const Block *block, Integrator integrator, const double step[LANES], int steps,
                  PhasePoint *point)
{
    const bool kicks_first = integrator_kicks_first(integrator);
    const int kicks = steps * integrator_forces(integrator) + kicks_first;
    if (kicks_first) /* the idle drift goes behind the start, and −p is as likely as p */
        md_reverse(block, point);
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
        if (block->ensemble->constrained || block->bias || block->square) {
            step_with_sums(block, pass);
        } else if (++queued == MAX_FUSED_STEPS || kick + 1 == kicks) {
            block_run_steps(block, passes, queued);
            queued = 0;
        }
        point->before = point->field;
        point->field = to;
    }
    if (kicks_first)
        md_reverse(block, point);
}

void md_energy(const Block *block, const PhasePoint *point, double kinetic[LANES],
               double action[LANES])
{
    memset(kinetic, 0, LANES * sizeof *kinetic);
    memset(action, 0, LANES * sizeof *action);
    block_sum_squares(block, point->field, true);
    for (int component = 0; component < block->layout->components; component++) {
        Pass pass =
            block_pass(block, PASS_ENERGY, component, point->field, point->before, point->field);
        pass.square = block->square;
        memcpy(pass.shift, block->zero_modes[component].shift, sizeof pass.shift);
        const PassSums sums = block_run(block, &pass);
        for (int lane = 0; lane < LANES; lane++) {
            kinetic[lane] += kinetic_energy(block, point, component, lane, sums.first[lane]);
            action[lane] += sums.second[lane];
        }
    }
}

void md_action(const Block *block, double action[LANES])
{
    double unused[LANES];
    for (int component = 0; component < block->layout->components; component++)
        memset(block->zero_modes[component].shift, 0, sizeof block->zero_modes->shift);
    md_energy(block, &(PhasePoint){block->field, block->field, {1, 1, 1, 1, 1, 1, 1, 1}}, unused,
              action);
}
