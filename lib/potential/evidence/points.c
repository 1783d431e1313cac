/* Generalised least squares over points, each with the covariance of its own values. */
#include "potential/evidence/points.h"

#include <string.h>

#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/model/laplace.h"
#include "stats/linear.h"

/* Keeps a covariance invertible when two values are all but the same measurement. */
#define CORRELATION_RIDGE 1e-7

/* At a source φ̄ is noisy, and a longer series would follow that noise where Ũ is steep. */
enum { MOST_LEGENDRE_TERMS = 16 };

#define NOISY 0.03 /* as a relative error of U4 */
enum { ROWS_FOR_HIGH_CUMULANTS = 10000 };

double point_phibar(const Point *point)
{
    return point->ensemble.constrained ? point->ensemble.constraint
                                       : point->value[POINT_FIRST].value;
}

double point_slope(const Point *point)
{
    return point->ensemble.constrained ? point->value[POINT_FIRST].value : point->ensemble.source;
}

bool point_has(const Point *point, int value)
{
    const Estimate estimate = point->value[value];
    return isfinite(estimate.value) && isfinite(estimate.error) && estimate.error > 0 &&
           (value < POINT_G_MIN || estimate.value > 0);
}

void point_drop(Point *point, int value)
{
    point->value[value] = (Estimate){NAN, NAN};
}

void point_drop_unreliable(Point *point)
{
    const bool is_short = point->rows / (2 * fmax(0.5, point->tau)) < ROWS_FOR_HIGH_CUMULANTS;
    if (is_short && point->value[POINT_U4].error > NOISY * fabs(point->value[POINT_U4].value)) {
        point_drop(point, POINT_U3);
        point_drop(point, POINT_U4);
    }
}

const char *point_mismatch(const Point *point, Phase phase)
{
    if (theory_components(&point->ensemble.theory) > 1)
        return NULL;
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

size_t points_keep_suitable(Notes *notes, Point *items, size_t count, Phase phase)
{
    size_t kept = 0;
    for (Point *point = items; point < items + count; point++) {
        if (point_mismatch(point, phase)) {
            note_warning(notes, "%s: left out of the fit, since it %s",
                         ensemble_label(&point->ensemble).text, point_mismatch(point, phase));
            continue;
        }
        const Point displaced = items[kept]; /* which still has labels to be freed */
        items[kept++] = *point;
        *point = displaced;
    }
    return kept;
}

Slope *points_slopes(const Points *points)
{
    Slope *const slopes = allocate(points->count, sizeof *slopes);
    for (size_t i = 0; i < points->count; i++) {
        const Point *const point = &points->items[i];
        slopes[i] = (Slope){point_phibar(point), point_slope(point), point->value[POINT_U2].value};
    }
    if (isnan(slopes[0].curvature) && points->count > 1) { /* of the even quartic through two */
        const Slope a = slopes[0], b = slopes[1];
        const double quartic =
            (b.slope / b.phi - a.slope / a.phi) / (b.phi * b.phi - a.phi * a.phi);
        slopes[0].curvature = a.slope / a.phi + 2 * quartic * a.phi * a.phi;
    }
    return slopes;
}

/* What each value measures, and the derivative of that by φ̄. Z hardly changes with the place. */
static const Quantity quantity_of[POINT_VALUES] =
    {AT_U1, AT_U2, AT_U3, AT_U4, AT_INVERSE_G, AT_INVERSE_G, AT_INVERSE_G_ACROSS},
                      slope_of[POINT_VALUES] = {AT_U2, AT_U3, AT_U4, AT_U5, AT_U3, AT_U3, AT_ZERO};

static double measured_value(const Point *point, int value)
{
    if (value == POINT_FIRST)
        return point_slope(point);
    return value >= POINT_G_MIN ? 1 / point->value[value].value : point->value[value].value;
}

/* How the residual of `value` responds to one error of each measurement. At a given source the
 * noise is in φ̄, and so moves the place at which every value is compared. */
static void response(const Point *point, int value, const Local *U, double *row)
{
    const Estimate measured = point->value[value];
    memset(row, 0, POINT_VALUES * sizeof *row);
    row[value] =
        value >= POINT_G_MIN ? -measured.error / (measured.value * measured.value) : measured.error;
    if (point->ensemble.constrained)
        return;
    /* A model may still swing between the points, or be 0 as the solver starts. */
    const int next = POINT_FIRST + (int)slope_of[value] - AT_U1;
    const double slope = next <= POINT_U4 && point_has(point, next) ? point->value[next].value
                                                                    : U->at[slope_of[value]];
    if (slope != 0)
        row[POINT_FIRST] = -slope * point->value[POINT_FIRST].error;
}

/* `U` is the potential that the point measures, at the point's φ̄ or within its error. */
static void add_point(const Point *point, const Local *U, Equations *equations)
{
    const double offset = point_phibar(point) - U->at[AT_PHI];
    Weighting weighting = {0};
    Comparison comparison = {&weighting, .rows = 1};
    double rows[POINT_VALUES][POINT_VALUES], low_gradient[MAX_PARAMETERS];
    for (int value = 0; value < POINT_VALUES; value++) {
        if (!point_has(point, value))
            continue;
        const int signal = weighting.count++;
        double predicted = U->at[quantity_of[value]];
        comparison.gradient[signal] = U->gradient[quantity_of[value]];
        if (value == POINT_G_LOW) {
            predicted = local_inverse_propagator(U, point->low_momentum_squared, low_gradient);
            comparison.gradient[signal] = low_gradient;
        }
        comparison.residual[signal] =
            measured_value(point, value) - predicted - U->at[slope_of[value]] * offset;
        response(point, value, U, rows[signal]);
    }
    for (int a = 0; a < weighting.count; a++)
        for (int b = 0; b < weighting.count; b++)
            for (int i = 0; i < POINT_VALUES; i++)
                weighting.weight[a][b] +=
                    rows[a][i] * dot_product(point->correlation[i], rows[b], POINT_VALUES);
    if (!symmetric_invert(weighting.weight[0], weighting.count, MAX_SIGNALS, CORRELATION_RIDGE)) {
        equations->minus_log_likelihood = NAN;
        return;
    }
    comparison_add(&comparison, U->parameters, equations->gradient, equations->curvature);
    equations->chi2 += comparison_chi2(&comparison);
    equations->points += weighting.count;
}

static void add_own_points(const Problem *problem, const Model *model, Equations *equations)
{
    const Points *const points = problem->points;
    for (const Point *point = points->items; point < points->items + points->count; point++) {
        Local U;
        model_at(model, point_phibar(point), AT_U5, &U);
        add_point(point, &U, equations);
    }
}

static void add_all_points(const Problem *problem, const Model *model, Equations *equations)
{
    const Points *const points = problem->points;
    add_own_points(problem, model, equations);
    CLEANUP(tabulated_free) Tabulated table = {0};
    if (points->sourced_count == 0 ||
        !tabulate(problem, model, problem_minimum(problem, model), problem->variant, &table))
        return;
    for (size_t i = 0; i < points->sourced_count; i++) {
        Local U;
        laplace_at(&table, points->sourced[i].ensemble.source, &U);
        add_point(&points->sourced[i], &U, equations);
    }
}

static void finish(const Problem *problem, const Model *model, Equations *equations)
{
    add_all_points(problem, model, equations);
    memcpy(equations->noise, equations->curvature, sizeof equations->noise);
    equations->chi2_has_g_min = true;
}

static const Point *point_at(const Points *points, size_t index)
{
    return index < points->count ? &points->items[index] : &points->sourced[index - points->count];
}

static Members list_members(const Problem *problem)
{
    const size_t count = problem->points->count + problem->points->sourced_count;
    const Members members = {allocate(count, sizeof(Member)), count};
    for (size_t i = 0; i < count; i++) {
        const Point *const point = point_at(problem->points, i);
        members.items[i] = (Member){.ensemble = point->ensemble,
                                    .phi = point_phibar(point),
                                    .rows = point->rows,
                                    .is_averaged = true,
                                    .has_clusters = !point->ensemble.constrained};
    }
    return members;
}

static void inform(const Problem *problem, const Model *model, size_t index, const Member *moved,
                   Equations *equations)
{
    Point point = *point_at(problem->points, index);
    if (moved)
        point.ensemble = moved->ensemble;
    const bool is_sourced = index >= problem->points->count;
    Problem alone = *problem;
    alone.points = &(Points){
        .items = &point, .count = !is_sourced, .sourced = &point, .sourced_count = is_sourced};
    add_all_points(&alone, model, equations);
}

static double given_value(const Point *point)
{
    return point->ensemble.constrained ? point->ensemble.constraint : point->ensemble.source;
}

Problem points_problem(const Points *points, Phase phase, bool even)
{
    static const Evidence least_squares = {.start = add_own_points,
                                           .add = add_all_points,
                                           .finish = finish,
                                           .list_members = list_members,
                                           .inform = inform,
                                           .chi2_spread = 1};
    const Point *const first = points->items, *const last = first + points->count - 1;
    const Range data = {point_phibar(first), point_phibar(last)};
    Problem problem = {.theory = first->ensemble.theory,
                       .phase = phase,
                       .is_legendre = !first->ensemble.constrained,
                       .even = even,
                       .data = data,
                       .span = data,
                       .most_terms = first->ensemble.constrained ? MAX_TERMS : MOST_LEGENDRE_TERMS,
                       .uses_transform = points->sourced_count > 0,
                       .least_inverse_g = INFINITY,
                       .evidence = &least_squares,
                       .points = points};
    for (const Point *point = first; point <= last; point++) {
        problem.has_z = problem.has_z || point_has(point, POINT_G_MIN);
        problem.least_inverse_g =
            fmin(problem.least_inverse_g, LEAST_G_SCALE / fmax(point->value[POINT_G_MIN].value,
                                                               point->value[POINT_G_ACROSS].value));
        if (point > first && given_value(point) == given_value(point - 1))
            continue;
        /* At the origin the odd derivatives of an even model say nothing. */
        const bool is_origin = even && given_value(point) == 0;
        for (int value = POINT_FIRST; value <= POINT_U4; value++)
            problem.values += point_has(point, value) && !(is_origin && quantity_of[value] % 2);
    }
    return problem;
}
