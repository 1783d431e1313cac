/* The variation of source method: J(φ̄) is the slope of the Legendre potential. */
#include "base/memory.h"
#include "potential/order.h"
#include "potential/rehearsal.h"

static Phase phase_of(const Points *points)
{
    const Point *const first = points->items;
    const double phibar = point_phibar(first), source = point_slope(first);
    const double volume = theory_volume(&first->ensemble.theory);
    double curvature = first->value[POINT_U2].value;
    if (!point_has(first, POINT_U2)) { /* that of the even quartic through the first two points */
        const double phi2 = point_phibar(first + 1);
        const double quartic =
            (point_slope(first + 1) / phi2 - source / phibar) / (phi2 * phi2 - phibar * phibar);
        curvature = source / phibar + 2 * quartic * phibar * phibar;
    }
    if (first->well == 0 || phibar < 10 * first->value[POINT_FIRST].error)
        return PHASE_SYMMETRIC;
    /* With no volume there is no barrier to measure, only whether φ̄ outlasts the source. */
    const bool high = isnan(volume)
                          ? phibar - source / curvature > 0.8 * phibar
                          : quartic_barrier(phibar, source, curvature, volume) > HIGH_BARRIER;
    return high ? PHASE_BROKEN : PHASE_SYMMETRIC;
}

static bool suits_phase(const FitJob *job, const Point *point, Phase phase)
{
    const Label label = ensemble_label(&point->ensemble);
    if (phase == PHASE_BROKEN && point->well == 0)
        return note_failure(job->notes, "%s: averaged over both wells; use average --phase broken",
                            label.text);
    if (phase == PHASE_SYMMETRIC &&
        (point->tunnelled > 0 || (point->ensemble.source == 0 && fabs(point->well) > 0)))
        return note_failure(
            job->notes, "%s: averaged over one well; use cluster-gen and average --phase symmetric",
            label.text);
    return true;
}

/* U is singular where the mass vanishes, near φ² = −2 U2/U4, so a polynomial over a wide range
 * converges slowly. A pole in the middle of that cut about squares the ratio between terms. */
static double best_pole(const Problem *problem)
{
    CLEANUP(fit_choice_free) FitChoice quartic;
    if (!fit_choose(problem, 2, &quartic))
        return 0;
    const ModelValues U = model_values(&quartic.chosen->model, 0);
    const double singular = 2 * U.at[2] / U.at[4], reach = problem->high * problem->high;
    return singular > 0 && singular < 100 * reach ? singular + sqrt(singular * (singular + reach))
                                                  : 0;
}

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    const Points arranged = points_arrange(items, count), *const points = &arranged;
    const Label label = theory_label(&points->items[0].ensemble.theory);
    if (point_slope(points->items) == point_slope(points->items + points->count - 1))
        return note_failure(job->notes, "%s: one source is too few to fit; use " VSM_PIPE,
                            label.text);
    const Phase phase = job->phase == PHASE_AUTO ? phase_of(points) : job->phase;
    for (Point *point = points->items; point < points->items + points->count; point++) {
        if (!suits_phase(job, point, phase))
            return false;
        point_drop_unreliable(point);
        for (int value = POINT_U2; value <= POINT_U4 && job->no_anchor; value++)
            point_drop(point, value);
    }
    Problem problem = points_problem(points, phase, phase == PHASE_SYMMETRIC);
    const int needed = problem.even ? 3 : 5; /* for U4, and one more to test it by */
    if (problem.max_terms < (job->terms ? job->terms : needed))
        return note_failure(job->notes,
                            "%s: too few sources to fit; the data fix %d terms, and %d are needed",
                            label.text, problem.max_terms, job->terms ? job->terms : needed);
    if (problem.even && !job->terms)
        problem.pole = best_pole(&problem);
    if (phase == PHASE_BROKEN && !job->curve && isnan(job->at)) /* they are for the minimum */
        problem.doubts = rehearse_in_quartic_well(&problem, points, job->terms);
    return method_report(job, &problem, NULL);
}

bool method_vsm(const FitJob *job)
{
    return points_fit_each_theory(job, false, fit_theory);
}
