#include "stats/trend.h"

#include <gsl/gsl_multifit.h>
#include <gsl/gsl_poly.h>
#include <math.h>

#include "base/memory.h"

void trend_add(TrendSums *sums, double phi, double weight, double weighted_value)
{
    const double place = (phi - sums->low) / (sums->high - sums->low) * TREND_NODES;
    const int node = sums->high > sums->low && place > 0
                         ? place < TREND_NODES ? (int)place : TREND_NODES - 1
                         : 0;
    sums->weight[node] += weight;
    sums->place[node] += weight * phi;
    sums->value[node] += weighted_value;
}

Trend trend_fit(TrendSums *sums, double rows)
{
    Trend trend = {(sums->low + sums->high) / 2,
                   .half_width = sums->high > sums->low ? (sums->high - sums->low) / 2 : 1};
    size_t filled = 0;
    for (int node = 0; node < TREND_NODES; node++)
        if (sums->weight[node] > 0) {
            sums->place[filled] =
                (sums->place[node] / sums->weight[node] - trend.centre) / trend.half_width;
            sums->value[filled] = sums->value[node] / sums->weight[node];
            sums->weight[filled++] = sums->weight[node];
        }
    if (filled == 0)
        return trend;
    trend.degree =
        (int)fmin(fmin(MAX_TREND_DEGREE, (double)filled - 1), fmax(1, 2 * log10(rows) - 2.5));
    const size_t terms = (size_t)trend.degree + 1;
    SCOPED double *powers = allocate((filled + terms) * terms, sizeof *powers);
    for (size_t i = 0; i < filled * terms; i++)
        powers[i] = i % terms ? powers[i - 1] * sums->place[i / terms] : 1;
    gsl_matrix_view X = gsl_matrix_view_array(powers, filled, terms),
                    covariance = gsl_matrix_view_array(powers + filled * terms, terms, terms);
    gsl_vector_view w = gsl_vector_view_array(sums->weight, filled),
                    y = gsl_vector_view_array(sums->value, filled),
                    c = gsl_vector_view_array(trend.coefficient, terms);
    gsl_multifit_linear_workspace *const work = gsl_multifit_linear_alloc(filled, terms);
    gsl_multifit_wlinear(&X.matrix, &w.vector, &y.vector, &c.vector, &covariance.matrix,
                         &(double){0}, work);
    gsl_multifit_linear_free(work);
    return trend;
}

double trend_at(const Trend *trend, double phi)
{
    return gsl_poly_eval(trend->coefficient, trend->degree + 1,
                         (phi - trend->centre) / trend->half_width);
}
