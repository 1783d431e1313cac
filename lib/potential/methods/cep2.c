/* CEP II: constrained ensembles measure the derivatives of the constraint potential directly.
 * Averages at a source may stand beside them, and say most about Z. */
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/points.h"
#include "potential/methods/methods.h"

enum { POINTS_WITHOUT_HIGH_CUMULANTS = 6 }; /* a grid this fine fixes U4 by its slopes */

/* A quartic about the one point passes through its derivatives exactly. */
static bool report_directly(const FitJob *job, const Points *points, Phase phase)
{
    const Problem problem = points_problem(points, phase, false);
    const Label label = theory_label(&problem.theory);
    if (job->curve || job->wells || job->terms ||
        (!isnan(job->at) && fabs(job->at) != problem.data.low))
        return note_failure(
            job->notes,
            "%s: --curve, --wells, --terms and --at need a grid of phibar, and there is one value",
            label.text);
    if (problem.values < AT_U4)
        return note_failure(
            job->notes,
            "%s: one ensemble needs all of U1 to U4, with errors; or give a grid of phibar",
            label.text);
    FitJob quartic = *job;
    quartic.terms = AT_U4;
    return method_report(&quartic, (Analysis){.problem = problem});
}

/* A well is described best by itself. A curve, or a place outside the well, needs all the points.
 */
static bool report_grid(const FitJob *job, const Points *points, const Slope *slopes, Phase phase)
{
    const Theory *const theory = &points->items->ensemble.theory;
    CLEANUP(landscape_free)
    Landscape landscape = landscape_of_slopes(theory, slopes, points->count);
    Problem whole = points_problem(points, phase, true);
    whole.ridge = central_ridge_place(&landscape);
    if (phase == PHASE_SYMMETRIC)
        return method_report(job, (Analysis){.problem = whole});
    const size_t skipped = job_leaves_well(job)
                               ? 0
                               : slopes_outside_well(slopes, points->count, theory_volume(theory));
    Points used = *points;
    used.items += skipped;
    used.count -= skipped;
    Analysis analysis = {.problem = points_problem(&used, phase, false),
                         .whole = reaches_zero(whole.data) ? &whole : NULL};
    analysis.problem.ridge = whole.ridge;
    return method_report(job, analysis);
}

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    Points points = points_arrange(items, count);
    const Theory *const theory = &points.items->ensemble.theory;
    while (points.count > 0 && !points.items[points.count - 1].ensemble.constrained)
        points.count--;
    if (points.count == 0)
        return note_failure(job->notes, "%s: " NO_CONSTRAINT, theory_label(theory).text);
    if (!theory->lattice.dimensions)
        return note_failure(job->notes,
                            "the Laplace transform needs the volume; add a size column");
    SCOPED Slope *slopes = points_slopes(&points);
    const Phase phase =
        job->phase == PHASE_AUTO ? phase_of_slopes(theory, slopes, points.count) : job->phase;
    if (point_phibar(points.items) == point_phibar(points.items + points.count - 1))
        return report_directly(job, &points, phase);
    for (size_t i = 0; i < count; i++)
        if (i >= points.count || points.count >= POINTS_WITHOUT_HIGH_CUMULANTS)
            point_drop_unreliable(&points.items[i]);
    points.sourced = points.items + points.count;
    points.sourced_count =
        points_keep_suitable(job->notes, points.items + points.count, count - points.count, phase);
    return report_grid(job, &points, slopes, phase);
}

bool method_cep2(const FitJob *job)
{
    return method_each_theory_of_points(job, true, fit_theory);
}
