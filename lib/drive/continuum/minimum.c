#include "drive/continuum/minimum.h"

#include "base/memory.h"
#include "base/signals.h"
#include "drive/continuum/limit.h"
#include "drive/continuum/pilots.h"

#define ASIDE_PRECISION 0.05 /* for the box of a result that was not asked for */

bool minimum_measure(const ContinuumJob *job, Scales *scales, double budget, AtMinimum *minimum)
{
    CLEANUP(ladder_free) Ladder ladder = {job, .scales = scales};
    if (!limit_pursue(&ladder, budget)) {
        scales->has_decayed = ladder_has_decayed(&ladder);
        return false;
    }
    *minimum = (AtMinimum){.theory = scales->theory,
                           .phase = scales->phase,
                           .approach = ladder_approach(&ladder),
                           .length = ladder.length};
    for (int i = 0; i < QUANTITIES; i++)
        minimum->limits.of[i] = ladder_limit(&ladder, 0, i).estimate;
    for (int rung = 0; rung < RUNGS; rung++)
        minimum->pole_is_bound = minimum->pole_is_bound || ladder.rungs[rung].pole_is_bound;
    return true;
}

/* What can be said before any run. */
static bool can_have_aim(const ContinuumJob *job, const Continuum *theory)
{
    Notes *const notes = job->engine->notes;
    const Label label = continuum_label(theory);
    const int aim = job->aim;
    if (aim == QUANTITY_F && continuum_long_axes(theory) == 3)
        return note_failure(notes, "%s: the vacuum energy is given in one and two dimensions",
                            label.text);
    if (aim == QUANTITY_M_POLE && continuum_long_axes(theory) == 0)
        return note_failure(notes,
                            "%s: one dimension has no space, and so no screening mass; aim at "
                            "another column with --of",
                            label.text);
    const bool needs_fit =
        aim < QUANTITY_M_POLE && (aim == RESULT_G_V || result_derivative((Result)aim) > 4);
    if (needs_fit && continuum_centred(theory).source != 0)
        return note_failure(notes,
                            "%s: with a source there is no %s; aim at another column with --of",
                            label.text, quantity_name(aim));
    return true;
}

bool minimum_check_aim(const ContinuumJob *job, const Scales *scales)
{
    Notes *const notes = job->engine->notes;
    const Label label = continuum_label(&scales->theory);
    const int aim = job->aim;
    if (scales_have_ring(scales) && aim != RESULT_PHI0 && aim != QUANTITY_STIFFNESS)
        return note_failure(
            notes,
            "%s: the field is ordered, and Goldstone bosons leave the potential's derivatives "
            "without a limit; give --of phi0 or --of stiffness, or a --source",
            label.text);
    if (aim == QUANTITY_STIFFNESS && !scales_have_ring(scales))
        return note_failure(notes,
                            "%s: only an ordered field with several components and no source has a "
                            "stiffness; aim at another column with --of",
                            label.text);
    if (aim != QUANTITY_F && !(fabs(scales->model.of[aim].value) > 0))
        return note_failure(
            notes, "%s: the phase is symmetric, and has no %s; aim at another column with --of",
            label.text, quantity_name(aim));
    return true;
}

bool minimum_find(const ContinuumJob *job, const Continuum *theory, double budget,
                  AtMinimum *minimum)
{
    Scales scales, vacuum;
    if (!can_have_aim(job, theory) || !pilots_find(job, theory, &scales) ||
        !minimum_check_aim(job, &scales))
        return false;
    if (job->aim == QUANTITY_F && theory->dimensions == 3) {
        Continuum cold = *theory;
        cold.temperature = 0;
        ContinuumJob in_any_phase = *job;
        in_any_phase.phase = PHASE_AUTO;
        if (!pilots_find(&in_any_phase, &cold, &vacuum))
            return false;
        scales.vacuum = &vacuum;
    }
    return minimum_measure(job, &scales, budget, minimum);
}

/* The row does not depend on it, so its failure is only a warning. */
static void add_aside(const ContinuumJob *job, int aim, double budget, AtMinimum *minimum)
{
    CLEANUP(notes_discard) Notes notes = {0};
    Engine *const engine = job->engine, saved = *engine;
    engine->notes = &notes;
    engine->quiet = true;
    engine->budget = budget;
    ContinuumJob aside = *job;
    aside.aim = aim;
    aside.precision = ASIDE_PRECISION;
    aside.purpose = FOR_OTHER_COLUMNS;
    AtMinimum other;
    const bool is_found = minimum_find(&aside, &minimum->theory, engine->spent + budget, &other);
    engine->notes = saved.notes;
    engine->quiet = saved.quiet;
    engine->budget = saved.budget;
    for (const Note *note = notes.kinds; note < notes.kinds + notes.count; note++)
        if (is_found)
            note_doubt(engine->notes, notes.doubts, "the further runs for %s have warned: %s",
                       quantity_name(aim), note->first.data);
        else
            note_doubt(engine->notes, DOUBT_PRECISION,
                       "the further runs for %s have failed on their tenth of the budget, so it is "
                       "nan: %s",
                       quantity_name(aim), note->first.data);
    if (!is_found)
        return;
    engine->notes->doubts |= notes.doubts;
    if (isnan(minimum->limits.of[QUANTITY_M_POLE].value))
        minimum->pole_is_bound = other.pole_is_bound;
    for (int i = 0; i < QUANTITIES; i++)
        if (isnan(minimum->limits.of[i].value))
            minimum->limits.of[i] = other.limits.of[i];
}

void minimum_complete(const ContinuumJob *job, double budget, AtMinimum *minimum)
{
    const int axes = continuum_long_axes(&minimum->theory);
    const bool is_ring = !isnan(minimum->limits.of[QUANTITY_STIFFNESS].value);
    const struct {
        int quantity;
        bool exists;
    } wanted[] = {{RESULT_U4, true}, {QUANTITY_M_POLE, axes > 0}, {QUANTITY_F, axes < 3}};
    for (int i = 0; i < LENGTH(wanted) && !is_ring && !signals_stop(); i++)
        if (wanted[i].exists && isnan(minimum->limits.of[wanted[i].quantity].value))
            add_aside(job, wanted[i].quantity, budget, minimum);
}
