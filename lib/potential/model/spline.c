#include "potential/model/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double knot(const KnotSpacing *spacing, int pieces, int index)
{
    const double at = (double)index * SPACING_STEPS / pieces;
    const int step = (int)fmin(at, SPACING_STEPS - 1);
    return spacing->place[step] + (at - step) * (spacing->place[step + 1] - spacing->place[step]);
}

/* Adds (x − zero) · scale · f to `sum`, with all their derivatives. */
static void add_times_line(double *sum, const double *f, double x, double zero, double scale)
{
    for (int k = 0; k <= SPLINE_DEGREE; k++)
        sum[k] += scale * ((x - zero) * f[k] + (k ? k * f[k - 1] : 0));
}

void spline_basis(const KnotSpacing *spacing, int count, double x,
                  double (*derivative)[SPLINE_DEGREE + 1])
{
    const int pieces = count + 1 - FEWEST_SPLINES;
    int piece = 0;
    while (piece + 1 < pieces && knot(spacing, pieces, piece + 1) <= fabs(x))
        piece++;
    double t[2 * SPLINE_DEGREE]; /* the knots about that piece */
    for (int i = 0; i < 2 * SPLINE_DEGREE; i++) {
        const int index = piece + i + 1 - SPLINE_DEGREE;
        t[i] = copysign(knot(spacing, pieces, abs(index)), index);
    }
    /* The recursion of Cox and de Boor. */
    double N[SPLINE_DEGREE + 1][SPLINE_DEGREE + 1] = {{1}};
    for (int degree = 1; degree <= SPLINE_DEGREE; degree++) {
        double next[SPLINE_DEGREE + 1][SPLINE_DEGREE + 1] = {{0}};
        for (int i = 0; i < degree; i++) {
            const double left = t[SPLINE_DEGREE - degree + i], right = t[SPLINE_DEGREE + i];
            add_times_line(next[i], N[i], fabs(x), right, -1 / (right - left));
            add_times_line(next[i + 1], N[i], fabs(x), left, 1 / (right - left));
        }
        memcpy(N, next, sizeof N);
    }
    /* Each is numbered by the knot at its middle, and joined with its mirror image. */
    memset(derivative, 0, (size_t)count * sizeof *derivative);
    for (int i = 0; i <= SPLINE_DEGREE; i++)
        for (int k = 0; k <= SPLINE_DEGREE; k++)
            derivative[abs(piece + i - SPLINE_DEGREE / 2)][k] +=
                x < 0 && k % 2 ? -N[i][k] : N[i][k];
}
