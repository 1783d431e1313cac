/* CEP II: constrained ensembles measure the derivatives of the constraint potential directly. */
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
    if (problem.max_terms < 4)
        return note_failure(
            job->notes,
            "%s: one ensemble needs all of U1 to U4, with errors; or give a grid of phibar",
            label.text);
    return method_report(job, (Analysis){.problem = problem});
}

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    const Points arranged = points_arrange(items, count), *const points = &arranged;
    const Theory *const theory = &points->items[0].ensemble.theory;
    if (!theory->lattice.dimensions)
        return note_failure(job->notes,
                            "the Laplace transform needs the volume; add a size column");
    SCOPED Slope *slopes = points_slopes(points);
    const Phase phase =
        job->phase == PHASE_AUTO ? phase_of_slopes(theory, slopes, count) : job->phase;
    if (point_phibar(points->items) == point_phibar(points->items + count - 1))
        return report_directly(job, points, phase);
    for (size_t i = 0; i < points->count && points->count >= POINTS_WITHOUT_HIGH_CUMULANTS; i++)
        point_drop_unreliable(&points->items[i]);
    /* A well is described best by itself; a curve, or a place outside it, needs all the points. */
    const bool whole = phase == PHASE_SYMMETRIC || job_leaves_well(job);
    const size_t skipped = whole ? 0 : slopes_outside_well(slopes, count, theory_volume(theory));
    const Points used = {points->items + skipped, points->count - skipped};
    const Problem folded = points_problem(points, phase, true);
    const bool even = phase == PHASE_SYMMETRIC || (whole && reaches_zero(folded.data));
    Problem problem = points_problem(&used, phase, even);
    /* In a well the fifth power is seldom significant, and the sixth still biases U4. */
    problem.wanted_terms = even ? 0 : AT_U6;
    return method_report(job,
                         (Analysis){problem, .whole = reaches_zero(folded.data) ? &folded : NULL});
}

bool method_cep2(const FitJob *job)
{
    return method_each_theory_of_points(job, true, fit_theory);
}
