/* The variation of source method: J(φ̄) is the slope of the Legendre potential. */
#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/methods/closure_test.h"
#include "potential/methods/methods.h"

/* `average` has applied the rule to each ensemble with both signs, and its columns show the
 * verdict. */
static Phase phase_of(const Points *points)
{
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

/* Why a point is no average in this phase, or NULL. */
static const char *mismatch(const Point *point, Phase phase)
{
    if (phase == PHASE_BROKEN)
        return point->well == 0 ? "covers both wells; average --phase broken keeps one" : NULL;
    if (point->tunnelled > 0)
        return "keeps to one well; average --phase symmetric keeps both";
    const double tilt = theory_volume(&point->ensemble.theory) * point->ensemble.source;
    const bool stuck =
        tilt == 0 || wells_one_is_missed(0, point->rows * exp(-2 * tilt * point_phibar(point)));
    return fabs(point->well) > 0 && stuck ? "never tunnelled; cluster-gen samples both wells"
                                          : NULL;
}

/* Leaves out the points that do not suit the phase. Fails if that is all of them. */
static bool keep_suitable(const FitJob *job, Points *points, Phase phase)
{
    size_t kept = 0;
    for (size_t i = 0; i < points->count; i++)
        kept += !mismatch(&points->items[i], phase);
    if (kept == 0)
        return note_failure(job->notes, "%s: every average %s",
                            theory_label(&points->items->ensemble.theory).text,
                            mismatch(points->items, phase));
    kept = 0;
    for (Point *point = points->items; point < points->items + points->count; point++) {
        if (mismatch(point, phase)) {
            note_warning(job->notes, "%s: left out of the fit, since it %s",
                         ensemble_label(&point->ensemble).text, mismatch(point, phase));
            continue;
        }
        const Point displaced = points->items[kept]; /* which still has labels to be freed */
        points->items[kept++] = *point;
        *point = displaced;
    }
    points->count = kept;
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
    for (Point *point = points->items; point < points->items + points->count; point++) {
        point_drop_unreliable(point);
        for (int value = POINT_U2; value <= POINT_U4 && job->no_anchor; value++)
            point_drop(point, value);
    }
    Problem problem = points_problem(points, phase, phase == PHASE_SYMMETRIC);
    const int needed = fit_fewest_terms(&problem) + 1; /* one more, to test the fit by */
    if (problem.max_terms < (job->terms ? job->terms : needed))
        return note_failure(job->notes,
                            "%s: too few sources to fit; the data fix %d terms, and %d are needed",
                            label.text, problem.max_terms, job->terms ? job->terms : needed);
    problem.family.pole = job->terms ? 0 : fit_best_pole(&problem);
    Analysis analysis = {problem, .sources_only = true};
    if (phase == PHASE_BROKEN && !job->curve && isnan(job->at))
        analysis.systematics = closure_test_in_well(&problem, points, job->terms);
    return method_report(job, analysis);
}

bool method_vsm(const FitJob *job)
{
    return method_each_theory_of_points(job, false, fit_theory);
}
