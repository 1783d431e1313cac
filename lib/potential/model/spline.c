#include "potential/model/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GRADING 1.3 /* the last piece is cos(GRADING) times as long as the first */

static double knot(int pieces, int index)
{
    const int inside = index < pieces ? index : pieces;
    const double step = GRADING / pieces;
    return (sin(step * inside) + (index - inside) * step * cos(GRADING)) / sin(GRADING);
}

/* Adds (x − zero) · scale · f to `sum`, with all their derivatives. */
static void add_times_line(double *sum, const double *f, double x, double zero, double scale)
{
    for (int k = 0; k <= MAX_DERIVATIVE; k++)
        sum[k] += scale * ((x - zero) * f[k] + (k ? k * f[k - 1] : 0));
}

void spline_basis(int count, double x, double (*derivative)[MAX_DERIVATIVE + 1])
{
    const int pieces = count + 1 - FEWEST_SPLINES;
    const double angle = asin(fmin(1, fabs(x)) * sin(GRADING));
    const int piece = (int)fmin(pieces - 1, angle / GRADING * pieces);
    double t[2 * SPLINE_DEGREE]; /* the knots about that piece */
    for (int i = 0; i < 2 * SPLINE_DEGREE; i++) {
        const int index = piece + i + 1 - SPLINE_DEGREE;
        t[i] = copysign(knot(pieces, abs(index)), index);
    }
    /* The recursion of Cox and de Boor. */
    double N[SPLINE_DEGREE + 1][MAX_DERIVATIVE + 1] = {{1}};
    for (int degree = 1; degree <= SPLINE_DEGREE; degree++) {
        double next[SPLINE_DEGREE + 1][MAX_DERIVATIVE + 1] = {{0}};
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
        for (int k = 0; k <= MAX_DERIVATIVE; k++)
            derivative[abs(piece + i - SPLINE_DEGREE / 2)][k] +=
                x < 0 && k % 2 ? -N[i][k] : N[i][k];
}
