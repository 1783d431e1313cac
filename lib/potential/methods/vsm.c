/* The variation of source method: J(φ̄) is the slope of the Legendre potential. */
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/points.h"
#include "potential/methods/methods.h"

/* `average` has applied the rule to each ensemble with both signs, and its columns show the
 * verdict. */
static Phase phase_of(const Points *points)
{
    if (theory_components(&points->items->ensemble.theory) > 1)
        return phase_of_radius(&points->items->ensemble, points->items->radius);
    for (const Point *point = points->items; point < points->items + points->count; point++)
        if (point->well == 0 || point->tunnelled > 0)
            return point->well == 0 ? PHASE_SYMMETRIC : PHASE_BROKEN;
    const Theory *const theory = &points->items->ensemble.theory;
    SCOPED Slope *slopes = points_slopes(points);
    if (theory->lattice.dimensions)
        return phase_of_slopes(theory, slopes, points->count);
    /* With no volume there is no barrier to measure, only whether φ̄ outlasts the source. */
    const bool outlasts = slopes->phi > 10 * points->items->value[POINT_FIRST].error &&
                          slopes->slope / slopes->curvature < 0.2 * slopes->phi;
    return outlasts ? PHASE_BROKEN : PHASE_SYMMETRIC;
}

/* Leaves out the points that do not suit the phase. Fails if that is all of them. */
static bool keep_suitable(const FitJob *job, Points *points, Phase phase)
{
    size_t kept = 0;
    for (size_t i = 0; i < points->count; i++)
        kept += !point_mismatch(&points->items[i], phase);
    if (kept == 0)
        return note_failure(job->notes, "%s: every average %s",
                            theory_label(&points->items->ensemble.theory).text,
                            point_mismatch(points->items, phase));
    points->count = points_keep_suitable(job->notes, points->items, points->count, phase);
    return true;
}

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    Points arranged = points_arrange(items, count), *const points = &arranged;
    const Label label = theory_label(&points->items[0].ensemble.theory);
    if (point_slope(points->items) == point_slope(points->items + points->count - 1))
        return note_failure(job->notes,
                            "%s: one source is too few to fit; give the generator a list, as in "
                            "--source 0:0.4:0.05",
                            label.text);
    const Phase phase = job->phase == PHASE_AUTO ? phase_of(points) : job->phase;
    if (!keep_suitable(job, points, phase))
        return false;
    /* Without a source the mean field of a ring is 0, and far from the equation of state. */
    while (phase == PHASE_BROKEN && theory_components(&points->items->ensemble.theory) > 1 &&
           points->items->ensemble.source == 0) {
        points->items++;
        points->count--;
    }
    for (Point *point = points->items; point < points->items + points->count; point++) {
        point_drop_unreliable(point);
        for (int value = POINT_U2; value <= POINT_U4 && job->no_anchor; value++)
            point_drop(point, value);
    }
    const Problem problem = points_problem(points, phase, phase == PHASE_SYMMETRIC);
    const int needed = fit_fewest_terms(&problem) + 1; /* one more, to test the fit by */
    if (problem.values < (job->terms ? job->terms : needed))
        return note_failure(job->notes,
                            "%s: too few sources to fit; the data fix %d terms, and %d are needed",
                            label.text, problem.values, job->terms ? job->terms : needed);
    return method_report(job, (Analysis){.problem = problem, .sources_only = true});
}

bool method_vsm(const FitJob *job)
{
    return method_each_theory_of_points(job, false, fit_theory);
}
