#include "potential/model/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stats/bspline.h"

static double knot(const KnotSpacing *spacing, int pieces, int index)
{
    const double at = (double)index * SPACING_STEPS / pieces;
    const int step = (int)fmin(at, SPACING_STEPS - 1);
    return spacing->place[step] + (at - step) * (spacing->place[step + 1] - spacing->place[step]);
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
    double N[SPLINE_DEGREE + 1][MAX_SPLINE_DEGREE + 1];
    bspline_piece(SPLINE_DEGREE, t, fabs(x), SPLINE_DEGREE, N);
    /* Each is numbered by the knot at its middle, and joined with its mirror image. */
    memset(derivative, 0, (size_t)count * sizeof *derivative);
    for (int i = 0; i <= SPLINE_DEGREE; i++)
        for (int k = 0; k <= SPLINE_DEGREE; k++)
            derivative[abs(piece + i - SPLINE_DEGREE / 2)][k] +=
                x < 0 && k % 2 ? -N[i][k] : N[i][k];
}
