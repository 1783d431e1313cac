/* Generalised least squares over points, each with the covariance of its own values. */
#include "potential/evidence/points.h"

#include <string.h>

#include "base/memory.h"
#include "stats/linear.h"

/* Keeps a covariance invertible when two values are all but the same measurement. */
#define CORRELATION_RIDGE 1e-7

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
           (value != POINT_G_MIN || estimate.value > 0);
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

/* What each value measures, and the derivative of that by φ̄; for 1/g_min, that of U″. */
static const ModelQuantity quantity_of[POINT_VALUES] = {AT_U1, AT_U2, AT_U3, AT_U4, AT_INVERSE_G},
                           slope_of[POINT_VALUES] = {AT_U2, AT_U3, AT_U4, AT_U5, AT_U3};

/* How the residual of `value` responds to one error of each measurement. At a given source the
 * noise is in φ̄, and so moves the place at which every value is compared. */
static void response(const Point *point, int value, const ModelValues *U, double *row)
{
    const Estimate measured = point->value[value];
    memset(row, 0, POINT_VALUES * sizeof *row);
    row[value] =
        value == POINT_G_MIN ? -measured.error / (measured.value * measured.value) : measured.error;
    if (point->ensemble.constrained || U->at[AT_U2] == 0) /* as the solver starts */
        return;
    row[POINT_FIRST] = -U->at[slope_of[value]] * point->value[POINT_FIRST].error;
}

static void add_point(const Point *point, const Model *model, Equations *equations)
{
    Basis basis;
    model_basis(model, point_phibar(point), &basis);
    const ModelValues U = model_apply(model, &basis);
    Weighting signals = {0};
    double residual[MAX_SIGNALS], rows[POINT_VALUES][POINT_VALUES];
    for (int value = 0; value < POINT_VALUES; value++) {
        if (!point_has(point, value))
            continue;
        const double measured = value == POINT_FIRST   ? point_slope(point)
                                : value == POINT_G_MIN ? 1 / point->value[value].value
                                                       : point->value[value].value;
        response(point, value, &U, rows[signals.count]);
        residual[signals.count] = measured - U.at[quantity_of[value]];
        signals.quantity[signals.count++] = quantity_of[value];
    }
    for (int a = 0; a < signals.count; a++)
        for (int b = 0; b < signals.count; b++)
            for (int i = 0; i < POINT_VALUES; i++)
                signals.weight[a][b] +=
                    rows[a][i] * dot_product(point->correlation[i], rows[b], POINT_VALUES);
    if (!symmetric_invert(signals.weight[0], signals.count, MAX_SIGNALS, CORRELATION_RIDGE)) {
        equations->minus_log_likelihood = NAN;
        return;
    }
    weighting_add(&signals, model, &basis, residual, equations->gradient, 1, equations->curvature);
    for (int a = 0; a < signals.count; a++)
        equations->chi2 +=
            residual[a] * dot_product(signals.weight[a], residual, (size_t)signals.count);
    equations->points += signals.count;
}

static void add_points(const Problem *problem, const Model *model, Equations *equations)
{
    const Points *const points = problem->points;
    for (size_t i = 0; i < points->count; i++)
        add_point(&points->items[i], model, equations);
    memcpy(equations->noise, equations->curvature, sizeof equations->noise);
}

Problem points_problem(const Points *points, Phase phase, bool even)
{
    static const Evidence least_squares = {add_points, add_points, add_points, .chi2_spread = 1};
    const Point *const first = points->items, *const last = first + points->count - 1;
    Problem problem = problem_over(&first->ensemble.theory, phase,
                                   (Range){point_phibar(first), point_phibar(last)}, even);
    problem.is_legendre = !first->ensemble.constrained;
    problem.evidence = &least_squares;
    problem.points = points;
    for (const Point *point = first; point <= last; point++) {
        const double given =
            problem.is_legendre ? point->ensemble.source : point->ensemble.constraint;
        if (point > first && given == (problem.is_legendre ? point[-1].ensemble.source
                                                           : point[-1].ensemble.constraint))
            continue;
        /* At the origin the odd derivatives of an even model say nothing. */
        for (int value = POINT_FIRST; value <= POINT_U4; value++)
            problem.max_terms +=
                point_has(point, value) && !(even && given == 0 && quantity_of[value] % 2);
        problem.max_z_terms += point_has(point, POINT_G_MIN);
    }
    return problem;
}
