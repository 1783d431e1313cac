/* The mixture takes the curvature H for the covariance of the gradient. That is really the noise Σ,
 * whatever the weights were, so K (Σ − H) K is added to the mixture's covariance K.
 *
 * The data fix some combinations of the parameters a million times better than others, and rounding
 * in that product would swamp them. So we work where the posterior is round: its precision is
 * L Lᵀ, and the coordinates are Lᵀθ. */
#include "potential/solver/sandwich.h"

#include <gsl/gsl_blas.h>

#include "stats/linear.h"

static gsl_matrix *copy_of(const double *square, size_t size)
{
    const gsl_matrix_const_view view =
        gsl_matrix_const_view_array_with_tda(square, size, size, MAX_PARAMETERS);
    gsl_matrix *const copy = gsl_matrix_alloc(size, size);
    gsl_matrix_memcpy(copy, &view.matrix);
    return copy;
}

/* Lᵀ C L. */
static gsl_matrix *round_covariance(const gsl_matrix *root, const double *covariance)
{
    gsl_matrix *const round = copy_of(covariance, root->size1);
    gsl_blas_dtrmm(CblasLeft, CblasLower, CblasTrans, CblasNonUnit, 1, root, round);
    gsl_blas_dtrmm(CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, 1, root, round);
    return round;
}

/* L⁻¹ (Σ − H) L⁻ᵀ. */
static gsl_matrix *round_excess(const gsl_matrix *root, const Equations *equations)
{
    gsl_matrix *const round = copy_of(equations->noise[0], root->size1);
    for (size_t i = 0; i < round->size1; i++)
        for (size_t j = 0; j < round->size1; j++)
            *gsl_matrix_ptr(round, i, j) -= equations->curvature[i][j];
    gsl_blas_dtrsm(CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, root, round);
    gsl_blas_dtrsm(CblasRight, CblasLower, CblasTrans, CblasNonUnit, 1, root, round);
    return round;
}

void sandwich_directions(const Equations *equations, int parameters, const Prior *prior,
                         const Mixture *mixture, double (*directions)[MAX_PARAMETERS])
{
    const size_t size = (size_t)parameters;
    gsl_matrix *const root = gsl_matrix_alloc(size, size), *const half =
                                                               gsl_matrix_alloc(size, size);
    posterior_root(equations, parameters, prior, root->data);
    gsl_matrix *const K = round_covariance(root, mixture->covariance[0]),
                      *const sum = round_covariance(root, mixture->spread[0]),
                      *const excess = round_excess(root, equations);
    gsl_matrix_add(sum, K);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, K, excess, 0, half);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, half, K, 1, sum);
    covariance_directions(sum->data, parameters, parameters);
    gsl_blas_dtrsm(CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, 1, root, sum);
    gsl_matrix_view view =
        gsl_matrix_view_array_with_tda(directions[0], size, size, MAX_PARAMETERS);
    gsl_matrix_memcpy(&view.matrix, sum);
    gsl_matrix_free(excess);
    gsl_matrix_free(sum);
    gsl_matrix_free(K);
    gsl_matrix_free(half);
    gsl_matrix_free(root);
}
