#include "series/pade.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_poly.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/roots.h"

enum { SCAN_STEPS = 200, FEWEST = 3, WILD = 3 };
#define POLE_DISTANCE 0.08 /* in units of the point evaluated */

/* Least squares by SVD, so that a series which is exactly a simpler fraction is no obstacle. */
static Approximant approximant(Series series, int top, int bottom)
{
    const size_t n = (size_t)bottom;
    double matrix[MAX_POWER * MAX_POWER], right[MAX_POWER * MAX_POWER], singular[MAX_POWER],
        known[MAX_POWER], q[MAX_POWER];
    for (int i = 0; i < bottom; i++) {
        known[i] = -(double)series.c[top + 1 + i];
        for (int j = 0; j < bottom; j++)
            matrix[i * bottom + j] = top + i >= j ? (double)series.c[top + i - j] : 0;
    }
    gsl_matrix_view U = gsl_matrix_view_array(matrix, n, n), V = gsl_matrix_view_array(right, n, n);
    gsl_vector_view S = gsl_vector_view_array(singular, n), b = gsl_vector_view_array(known, n),
                    x = gsl_vector_view_array(q, n);
    gsl_linalg_SV_decomp_jacobi(&U.matrix, &V.matrix, &S.vector);
    for (size_t i = 0; i < n; i++)
        singular[i] *= singular[i] > 1e-13 * fabs((double)series.c[0]);
    gsl_linalg_SV_solve(&U.matrix, &V.matrix, &S.vector, &b.vector, &x.vector);
    Series denominator = series_line(1, 0, series.order);
    for (int j = 0; j < bottom; j++)
        denominator.c[j + 1] = q[j];
    return (Approximant){series_truncate(series_multiply(series, denominator), top),
                         series_truncate(denominator, bottom)};
}

PadeFamily pade_family(Series series)
{
    PadeFamily family = {.count = 0};
    for (int total = series.order - 2; total <= series.order; total++)
        for (int bottom = 1; bottom < total; bottom++)
            if (abs(total - 2 * bottom) <= 3)
                family.member[family.count++] = approximant(series, total - bottom, bottom);
    return family;
}

/* Poles beyond x are welcome: they stand for the cut from the critical point on. */
static bool has_pole_near(const Approximant *approximant, double x)
{
    double coefficients[MAX_POWER + 1], roots[2 * MAX_POWER];
    size_t size = 0;
    for (int n = 0; n <= approximant->denominator.order; n++)
        size =
            (coefficients[n] = (double)approximant->denominator.c[n]) != 0 ? (size_t)n + 1 : size;
    if (size < 2)
        return false;
    gsl_poly_complex_workspace *const work = gsl_poly_complex_workspace_alloc(size);
    bool near = gsl_poly_complex_solve(coefficients, size, work, roots) != GSL_SUCCESS;
    gsl_poly_complex_workspace_free(work);
    for (size_t i = 0; i + 1 < size && !near; i++)
        near = roots[2 * i] > 0 && roots[2 * i] < 1.01 * x &&
               fabs(roots[2 * i + 1]) < POLE_DISTANCE * x;
    return near;
}

static double value_at(const Approximant *approximant, double x)
{
    return (double)(series_evaluate(approximant->numerator, x) /
                    series_evaluate(approximant->denominator, x));
}

/* The median, and the distance from it that covers all but the wild ones. */
static Estimate consensus(double *values, int count)
{
    if (count < FEWEST)
        return (Estimate){NAN, NAN};
    double work[MAX_APPROXIMANTS];
    const double scatter = gsl_stats_mad(values, 1, (size_t)count, work);
    Estimate result = {gsl_stats_median(values, 1, (size_t)count), 0};
    for (int i = 0; i < count; i++)
        result.error = fmax(result.error, fmin(fabs(values[i] - result.value), WILD * scatter));
    return result;
}

Estimate pade_value(const PadeFamily *family, double x)
{
    double values[MAX_APPROXIMANTS];
    int count = 0;
    for (int i = 0; i < family->count; i++)
        if (!has_pole_near(&family->member[i], x))
            values[count++] = value_at(&family->member[i], x);
    return consensus(values, count);
}

typedef struct {
    const Approximant *approximant;
    double slope, power;
} Crossing;

static double height_above(double x, void *context)
{
    const Crossing *const crossing = context;
    return value_at(crossing->approximant, x) - crossing->slope * pow(x, crossing->power);
}

static double first_crossing(Crossing crossing, double limit)
{
    for (int i = 1; i <= SCAN_STEPS; i++)
        if (!(height_above(limit * i / SCAN_STEPS, &crossing) > 0))
            return root_between(height_above, &crossing, limit * (i - 1) / SCAN_STEPS,
                                limit * i / SCAN_STEPS);
    return NAN;
}

Estimate pade_crossing(const PadeFamily *family, double slope, double power, double limit)
{
    double values[MAX_APPROXIMANTS];
    int count = 0;
    for (int i = 0; i < family->count; i++) {
        values[count] = first_crossing((Crossing){&family->member[i], slope, power}, limit);
        count += !isnan(values[count]) && !has_pole_near(&family->member[i], values[count]);
    }
    return consensus(values, count);
}
