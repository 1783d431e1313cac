#include "drive/continuum/task.h"

#include "base/memory.h"
#include "drive/continuum/limit.h"
#include "drive/continuum/pilots.h"
#include "drive/continuum/rows.h"

/* Of the budget: for a curve that is only drawn, and for each result that completes a row. */
#define PICTURE_SHARE 0.25
#define COMPLETING_SHARE 0.1
#define PICTURE_PRECISION 0.02 /* which is about a line's width */
#define PICTURE_SOURCE 2.0     /* times the theory's, so that the true vacuum is well inside */

static bool do_curve(const ContinuumTask *task, const ContinuumJob *job, const Scales *scales,
                     Grid grid, double budget)
{
    CLEANUP(ladder_free) Ladder ladder = {job, scales, .grid = grid};
    if (!limit_pursue(&ladder, budget))
        return false;
    Curve curve;
    if (!curve_of(&ladder, &curve))
        return note_failure(job->engine->notes,
                            "%s: the curve is too noisy to be convex; raise --budget",
                            continuum_label(&scales->theory).text);
    if (task->picture)
        continuum_picture_add(task->picture, &curve);
    return !task->wants_curve || continuum_write_curve(job->table, &curve);
}

/* The potential does not depend on the source, so its curve is that of the even theory. */
static bool do_curves(const ContinuumTask *task, const ContinuumJob *job, const Continuum *theory)
{
    const Continuum even = continuum_even(theory);
    Scales scales;
    if (!pilots_find(job, &even, &scales))
        return false;
    if (scales_have_ring(&scales))
        return note_failure(job->engine->notes,
                            "%s: the field is ordered, and no box is long enough for the curve at "
                            "small sources; give a list to --source, with --of phi0",
                            continuum_label(theory).text);
    scales.theory = *theory;
    const bool has_constraint = task->wants_constraint && continuum_long_axes(theory) == 0;
    const double budget = job->engine->budget,
                 first_budget = has_constraint ? (job->engine->spent + budget) / 2 : budget,
                 least_source =
                     task->picture ? PICTURE_SOURCE * fabs(continuum_centred(theory).source) : 0;
    if (task->wants_legendre &&
        !do_curve(task, job, &scales, grid_of_sources(&scales, task->reach, least_source),
                  first_budget))
        return false;
    return !has_constraint ||
           do_curve(task, job, &scales, grid_of_fields(&scales, task->reach), budget);
}

static bool do_curves_for_picture(const ContinuumTask *task, const Continuum *theory)
{
    ContinuumJob job = task->job;
    job.precision = fmax(job.precision, PICTURE_PRECISION);
    job.purpose = FOR_PICTURE;
    job.is_of_well = false;
    const bool was_quiet = job.engine->quiet;
    job.engine->quiet = true;
    const bool ok = do_curves(task, &job, theory);
    job.engine->quiet = was_quiet;
    return ok;
}

static bool do_wells(const ContinuumTask *task, const Continuum *theory, double budget)
{
    Vacua vacua;
    if (!vacua_find(&task->job, theory, budget, &vacua))
        return false;
    if (task->picture) {
        task->picture->vacua = vacua;
        task->picture->approach =
            vacua.vacuum[vacua.count > 1 && !vacua.vacuum[1].is_false].minimum.approach;
    }
    return continuum_write_vacua(task->job.table, &vacua);
}

static bool do_row(const ContinuumTask *task, const Continuum *theory, double budget)
{
    AtMinimum minimum;
    const double share = task->wants_full_rows ? 1 - 2 * COMPLETING_SHARE : 1;
    if (!minimum_find(&task->job, theory, share * budget, &minimum))
        return false;
    if (task->wants_full_rows)
        minimum_complete(&task->job, COMPLETING_SHARE * budget, &minimum);
    if (task->picture)
        task->picture->approach = minimum.approach;
    return continuum_write_row(task->job.table, &minimum);
}

bool continuum_do(const ContinuumTask *task, const Continuum *theory)
{
    if (task->loops)
        return continuum_write_loops(task->job.table, theory, task->loops);
    Engine *const engine = task->job.engine;
    engine_begin(engine, continuum_label(theory));
    if (task->wants_curve)
        return do_curves(task, &task->job, theory);
    const double budget = (task->picture ? 1 - PICTURE_SHARE : 1) * engine->budget;
    return (task->wants_wells ? do_wells : do_row)(task, theory, budget) &&
           (!task->picture || do_curves_for_picture(task, theory));
}
