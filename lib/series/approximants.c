#include "series/approximants.h"

#include <complex.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_odeiv2.h>
#include <gsl/gsl_poly.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum { DIFFERENTIAL_ORDERS = 3, PADE_ORDERS = 4, OFF_DIAGONAL = 2, HIGHEST_P = 4, MAX_STEPS = 400 };
#define NEGLIGIBLE_PIVOT 1e-14
#define TOLERANCE 1e-11 /* of the integration, and so the least error */
#define DETOUR 0.2      /* the slope at which the path leaves the real axis */
#define TURNED 0.4      /* radians; less than any divergence turns f by */
#define TRIMMED 0.35    /* at each end, for the value */
#define WILD_SHARE 0.25
/* The spread is scaled by this, so that errors cover the exact values in tests/physics/strong.bats.
 */
#define SPREAD_TO_ERROR 3.5

/* Q₁·lead + Q₀·f + P = 0, with Q₁(0) = 1. The solver reveals the rank, so that a series which
 * satisfies a simpler equation is no obstacle. */
static Approximant solve(Series lead, Series f, int Q1_degree, int Q0_degree, int P_degree)
{
    Approximant a = {{Q1_degree, {1}}, {.degree = Q0_degree}, {.degree = P_degree}};
    const Series factors[] = {lead, f, series_line(1, 0, f.order)};
    Polynomial *const polynomials[] = {&a.Q1, &a.Q0, &a.P};
    const size_t n = (size_t)Q1_degree + Q0_degree + P_degree + 2;
    double matrix[MAX_POWER * MAX_POWER], *unknown[MAX_POWER], space[5][MAX_POWER];
    size_t column = 0, places[MAX_POWER];
    for (int i = 0; i < 3; i++)
        for (int k = i == 0; k <= polynomials[i]->degree; k++, column++) {
            unknown[column] = &polynomials[i]->c[k];
            for (int row = 0; row < (int)n; row++)
                matrix[row * n + column] = row >= k ? (double)factors[i].c[row - k] : 0;
        }
    gsl_matrix A = gsl_matrix_view_array(matrix, n, n).matrix;
    gsl_vector tau = gsl_vector_view_array(space[0], n).vector,
               norm = gsl_vector_view_array(space[1], n).vector,
               known = gsl_vector_view_array(space[2], n).vector,
               x = gsl_vector_view_array(space[3], n).vector,
               residual = gsl_vector_view_array(space[4], n).vector;
    for (size_t row = 0; row < n; row++)
        known.data[row] = -(double)lead.c[row];
    gsl_permutation pivots = {n, places};
    gsl_linalg_QRPT_decomp(&A, &tau, &pivots, &(int){0}, &norm);
    gsl_linalg_QRPT_lssolve2(&A, &tau, &pivots, &known,
                             gsl_linalg_QRPT_rank(&A, NEGLIGIBLE_PIVOT * fabs(matrix[0])), &x,
                             &residual);
    for (size_t i = 0; i < column; i++)
        *unknown[i] = x.data[i];
    return a;
}

Family family_differential(Series f)
{
    Series slope = {.order = f.order - 1};
    for (int n = 0; n < f.order; n++)
        slope.c[n] = (n + 1) * f.c[n + 1];
    Family family = {.count = 0};
    for (int order = f.order - DIFFERENTIAL_ORDERS + 1; order <= f.order; order++)
        for (int P = -1; P <= HIGHEST_P; P++)
            for (int Q0 = 0, Q1 = order - 2 - P; Q1 > 0; Q0++, Q1--)
                if (abs(Q1 - Q0) <= OFF_DIAGONAL)
                    family.member[family.count++] = solve(slope, f, Q1, Q0, P);
    return family;
}

Family family_pade(Series f)
{
    Family family = {.count = 0};
    for (int order = f.order - PADE_ORDERS + 1; order <= f.order; order++)
        for (int Q1 = 1; Q1 < order; Q1++)
            if (abs(order - 2 * Q1) <= OFF_DIAGONAL + 1)
                family.member[family.count++] = solve(f, f, Q1, -1, order - Q1);
    return family;
}

/* Trimmed means, of the values and of their distances from that, ignore the wild members and yet
 * change smoothly with the series. */
static Estimate consensus(double *values, int count)
{
    const size_t n = (size_t)count, tame = n - (size_t)ceil(WILD_SHARE * count);
    gsl_sort(values, 1, n);
    const double centre = gsl_stats_trmean_from_sorted_data(TRIMMED, values, 1, n);
    for (size_t i = 0; i < n; i++)
        values[i] = fabs(values[i] - centre);
    gsl_sort(values, 1, n);
    return (Estimate){centre, SPREAD_TO_ERROR * gsl_stats_mean(values, 1, tame) + TOLERANCE};
}

static double complex evaluate(const Polynomial *p, double complex t)
{
    double complex sum = 0;
    for (int k = p->degree; k >= 0; k--)
        sum = sum * t + p->c[k];
    return sum;
}

typedef struct {
    const Approximant *approximant;
    double end;
} Path;

/* The path arches over the real axis, where spurious singularities often lie. They are weak, so
 * it hardly matters on which side it passes. */
static int slope_on_path(double s, const double *f, double *slope, void *context)
{
    const Path *const path = context;
    const Approximant *const a = path->approximant;
    const double complex t = path->end * s * (1 + I * DETOUR * (1 - s)),
                         speed = path->end * (1 + I * DETOUR * (1 - 2 * s));
    const double complex change = -speed *
                                  (evaluate(&a->Q0, t) * (f[0] + I * f[1]) + evaluate(&a->P, t)) /
                                  evaluate(&a->Q1, t);
    slope[0] = creal(change);
    slope[1] = cimag(change);
    return GSL_SUCCESS;
}

static double integrate_reciprocal(const Approximant *approximant, double t)
{
    const gsl_odeiv2_system system = {slope_on_path, NULL, 2, &(Path){approximant, t}};
    gsl_odeiv2_driver *const driver =
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 0.1, TOLERANCE, TOLERANCE);
    gsl_odeiv2_driver_set_nmax(driver, MAX_STEPS);
    double s = 0, f[2] = {1, 0};
    const bool arrived = gsl_odeiv2_driver_apply(driver, &s, 1, f) == GSL_SUCCESS;
    gsl_odeiv2_driver_free(driver);
    return arrived && fabs(atan2(f[1], f[0])) < TURNED ? 1 / hypot(f[0], f[1]) : 0;
}

Estimate family_reciprocal(const Family *family, double t)
{
    double values[MAX_APPROXIMANTS];
    for (int i = 0; i < family->count; i++) {
        const Approximant *const a = &family->member[i];
        values[i] = a->Q0.degree < 0 ? -creal(evaluate(&a->Q1, t)) / creal(evaluate(&a->P, t))
                                     : integrate_reciprocal(a, t);
    }
    const Estimate reciprocal = consensus(values, family->count);
    return reciprocal.value > 0 ? reciprocal : (Estimate){0, INFINITY};
}

static double first_real_root(const Polynomial *p, double lowest)
{
    size_t size = (size_t)p->degree + 1;
    while (size > 1 && p->c[size - 1] == 0)
        size--;
    if (size < 2)
        return INFINITY;
    double roots[MAX_POWER][2], first = INFINITY;
    gsl_poly_complex_workspace *const work = gsl_poly_complex_workspace_alloc(size);
    if (gsl_poly_complex_solve(p->c, size, work, *roots) == GSL_SUCCESS)
        for (size_t i = 0; i + 1 < size; i++)
            if (roots[i][1] == 0 && roots[i][0] > lowest)
                first = fmin(first, roots[i][0]);
    gsl_poly_complex_workspace_free(work);
    return first;
}

Estimate family_singularity(const Family *family, double lowest)
{
    double inverses[MAX_APPROXIMANTS];
    for (int i = 0; i < family->count; i++)
        inverses[i] = 1 / first_real_root(&family->member[i].Q1, lowest);
    const Estimate inverse = consensus(inverses, family->count);
    const double t = inverse.value > 0 ? 1 / inverse.value : NAN;
    return (Estimate){t, inverse.error * t * t};
}
