#include "potential/solver/posterior.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <string.h>

#include "base/memory.h"
#include "stats/linear.h"

/* The data cannot tell most of the terms apart, and rounding must not make their curvature
 * negative. As a share of its diagonal, this damps the steps, and leaves the solution alone. */
#define DAMPING 1e-12

static double damping(const Equations *equations, const Prior *prior, int i)
{
    return prior->precision[i] > 0 ? DAMPING * equations->curvature[i][i] : 0;
}

static void add_prior(const Equations *equations, int parameters, const Prior *prior, double *sum,
                      size_t stride)
{
    for (int i = 0; i < parameters; i++) {
        double *const row = sum + (size_t)i * stride;
        memcpy(row, equations->curvature[i], (size_t)parameters * sizeof *row);
        row[i] += damping(equations, prior, i) + prior->precision[i];
    }
}

bool posterior_root(const Equations *equations, int parameters, const Prior *prior, double *root)
{
    const size_t size = (size_t)parameters;
    add_prior(equations, parameters, prior, root, size);
    gsl_matrix_view matrix = gsl_matrix_view_array(root, size, size);
    return gsl_linalg_cholesky_decomp1(&matrix.matrix) == GSL_SUCCESS;
}

/* It solves for the new value of a parameter with a prior, which may be far smaller than the
 * present one, and for the step of a free one, which may be far smaller than its value. */
double posterior_step(const Equations *equations, const Model *model, const Prior *prior,
                      double step[MAX_PARAMETERS])
{
    const int n = model_parameters(model);
    const size_t size = (size_t)n;
    double held[MAX_PARAMETERS], solution[MAX_PARAMETERS];
    for (int i = 0; i < n; i++)
        held[i] = prior->precision[i] > 0 ? model->parameter[i] : 0;
    for (int i = 0; i < n; i++)
        solution[i] = equations->gradient[i] + dot_product(equations->curvature[i], held, size) +
                      damping(equations, prior, i) * held[i];
    SCOPED double *factor = allocate(size * size, sizeof *factor);
    if (!posterior_root(equations, n, prior, factor))
        return -INFINITY;
    gsl_matrix_view matrix = gsl_matrix_view_array(factor, size, size);
    gsl_vector_view vector = gsl_vector_view_array(solution, size);
    gsl_linalg_cholesky_svx(&matrix.matrix, &vector.vector);
    for (int i = 0; i < n; i++)
        step[i] = solution[i] - held[i];

    /* The χ² is stationary at the solution, so that its rounding does not matter. */
    double chi2 = 0, log_volume = 0;
    for (int i = 0; i < n; i++) {
        chi2 += step[i] * (dot_product(equations->curvature[i], step, size) +
                           damping(equations, prior, i) * step[i] - 2 * equations->gradient[i]) +
                prior->precision[i] * solution[i] * solution[i];
        const double prior_root = prior->precision[i] > 0 ? sqrt(prior->precision[i]) : 1;
        log_volume += log(prior_root / factor[(size_t)i * (size + 1)]);
    }
    return isfinite(chi2 + log_volume) ? log_volume - chi2 / 2 : -INFINITY;
}

bool posterior_covariance(const Equations *equations, int parameters, const Prior *prior,
                          double (*covariance)[MAX_PARAMETERS])
{
    add_prior(equations, parameters, prior, covariance[0], MAX_PARAMETERS);
    return symmetric_invert(covariance[0], parameters, MAX_PARAMETERS, 0);
}
