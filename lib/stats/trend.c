#include "stats/trend.h"

#include <gsl/gsl_multifit.h>
#include <gsl/gsl_poly.h>
#include <math.h>

#include "base/memory.h"
#include "stats/autocorrelation.h"
#include "stats/bspline.h"
#include "stats/linear.h"

enum { CUBIC = 3, SPLINES = CUBIC + 1 }; /* that overlap at any place */

/* Each term of a trend biases the signals by about 1/rows, and what it leaves out adds to their
 * noise. So the degree grows slowly: 1 up to 170 rows, 3 at a thousand, and 9 at a million. */
#define DEGREES_PER_DECADE 2.0
#define DEGREES_SPARED 2.5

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
    trend.degree = (int)fmin(fmin(MAX_TREND_DEGREE, (double)filled - 1),
                             fmax(1, DEGREES_PER_DECADE * log10(rows) - DEGREES_SPARED));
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

/* The four cubic B-splines at φ̄, which beyond the ends is taken at them. Returns the first's index.
 */
static int spline_shares(const Trend *trend, double phi, double share[SPLINES])
{
    const double x = fmin(1, fmax(-1, (phi - trend->centre) / trend->half_width));
    const double place = (x + 1) / 2 * trend->pieces;
    const int piece = (int)fmin(place, trend->pieces - 1);
    double spline[SPLINES][MAX_SPLINE_DEGREE + 1];
    bspline_piece(CUBIC, (const double[]){-2, -1, 0, 1, 2, 3}, place - piece, 0, spline);
    for (int i = 0; i < SPLINES; i++)
        share[i] = spline[i][0];
    return piece;
}

static void add_square(double *normal, int size, int first, const double *row, int count,
                       double weight)
{
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            normal[(first + i) * size + first + j] += weight * row[i] * row[j];
}

/* A P-spline (Eilers and Marx, 1996), whose second differences each weigh as much as one row. */
Trend trend_fit_spline(const TrendSums *sums, double rows, int pieces)
{
    Trend trend = {(sums->low + sums->high) / 2, (sums->high - sums->low) / 2, .pieces = pieces};
    const int size = pieces + CUBIC;
    SCOPED double *normal = allocate((size_t)size * (size_t)size, sizeof *normal);
    double right[MAX_TREND_PIECES + CUBIC] = {0}, total = 0;
    for (int node = 0; node < TREND_NODES; node++) {
        if (!(sums->weight[node] > 0))
            continue;
        double share[SPLINES];
        const int first = spline_shares(&trend, sums->place[node] / sums->weight[node], share);
        add_square(normal, size, first, share, SPLINES, sums->weight[node]);
        for (int i = 0; i < SPLINES; i++)
            right[first + i] += share[i] * sums->value[node];
        total += sums->weight[node];
    }
    static const double difference[] = {1, -2, 1};
    for (int first = 0; first + LENGTH(difference) <= size; first++)
        add_square(normal, size, first, difference, LENGTH(difference), total / rows);
    const bool solved = symmetric_invert(normal, size, size, 0);
    for (int i = 0; i < size && solved; i++)
        trend.coefficient[i] = dot_product(normal + (ptrdiff_t)i * size, right, (size_t)size);
    return trend;
}

double trend_at(const Trend *trend, double phi)
{
    if (!trend->pieces)
        return gsl_poly_eval(trend->coefficient, trend->degree + 1,
                             (phi - trend->centre) / trend->half_width);
    double share[SPLINES];
    const int first = spline_shares(trend, phi, share);
    return dot_product(share, trend->coefficient + first, SPLINES);
}
