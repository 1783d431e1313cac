#include "stats/linear.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

#include "base/memory.h"

#define MIN_RECIPROCAL_CONDITION 1e-15

void numerics_init(void)
{
    gsl_set_error_handler_off();
}

static void scale_both_sides(gsl_matrix *matrix, const double *scale)
{
    for (size_t i = 0; i < matrix->size1; i++)
        for (size_t j = 0; j < matrix->size1; j++)
            *gsl_matrix_ptr(matrix, i, j) *= scale[i] * scale[j];
}

/* Scales to a unit diagonal, and returns the factors. */
static double *normalise(gsl_matrix *matrix)
{
    double *const scale = allocate(matrix->size1, sizeof *scale);
    for (size_t i = 0; i < matrix->size1; i++)
        scale[i] = gsl_matrix_get(matrix, i, i) > 0 ? 1 / sqrt(gsl_matrix_get(matrix, i, i)) : 0;
    scale_both_sides(matrix, scale);
    return scale;
}

bool symmetric_invert(double *matrix, int size, int stride, double ridge)
{
    const size_t n = (size_t)size;
    gsl_matrix_view view = gsl_matrix_view_array_with_tda(matrix, n, n, (size_t)stride);
    SCOPED double *scale = normalise(&view.matrix), *scratch = allocate(3 * n, sizeof *scratch);
    gsl_vector_view work = gsl_vector_view_array(scratch, 3 * n);
    gsl_matrix_add_diagonal(&view.matrix, ridge);
    double condition;
    if (gsl_linalg_cholesky_decomp1(&view.matrix) != GSL_SUCCESS ||
        gsl_linalg_cholesky_rcond(&view.matrix, &condition, &work.vector) != GSL_SUCCESS ||
        !(condition > MIN_RECIPROCAL_CONDITION) ||
        gsl_linalg_cholesky_invert(&view.matrix) != GSL_SUCCESS)
        return false;
    scale_both_sides(&view.matrix, scale);
    return true;
}

void covariance_directions(double *matrix, int size, int stride)
{
    const size_t n = (size_t)size;
    gsl_matrix_view view = gsl_matrix_view_array_with_tda(matrix, n, n, (size_t)stride);
    SCOPED double *scale = normalise(&view.matrix), *values = allocate(n * (n + 1), sizeof *values);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, n);
    gsl_matrix_view eigenvectors = gsl_matrix_view_array(values + n, n, n);
    gsl_eigen_symmv_workspace *const work = gsl_eigen_symmv_alloc(n);
    gsl_eigen_symmv(&view.matrix, &eigenvalues.vector, &eigenvectors.matrix, work);
    gsl_eigen_symmv_free(work);
    for (size_t k = 0; k < n; k++)
        for (size_t i = 0; i < n; i++) {
            const double along =
                sqrt(fmax(values[k], 0)) * gsl_matrix_get(&eigenvectors.matrix, i, k);
            gsl_matrix_set(&view.matrix, k, i, scale[i] > 0 ? along / scale[i] : 0);
        }
}

double chi2_probability(double chi2, double dof)
{
    return dof > 0 && !(chi2 <= 0) ? (isfinite(chi2) ? gsl_cdf_chisq_Q(chi2, dof) : 0) : 1;
}
