/* B-splines, by the recursion of Cox and de Boor. It is inline so that a constant degree unrolls.
 */
#pragma once

enum { MAX_SPLINE_DEGREE = 5 };

/* The degree + 1 splines that do not vanish on a piece, at x: spline[i][k] is the k-th derivative
 * of the i-th, for k up to `derivatives`. `knot` has the 2 · degree knots about the piece. */
static inline __attribute__((always_inline)) void
bspline_piece(int degree, const double *knot, double x, int derivatives,
              double spline[][MAX_SPLINE_DEGREE + 1])
{
    for (int k = 0; k <= derivatives; k++)
        spline[0][k] = k == 0;
#pragma GCC unroll 5
    for (int order = 1; order <= degree; order++) {
        for (int k = 0; k <= derivatives; k++)
            spline[order][k] = 0;
#pragma GCC unroll 5
        for (int i = order - 1; i >= 0; i--) {
            const double left = knot[degree - order + i], right = knot[degree + i];
            for (int k = derivatives; k >= 0; k--) {
                const double value = spline[i][k] * (1 / (right - left)),
                             lower = k ? k * spline[i][k - 1] * (1 / (right - left)) : 0;
                spline[i + 1][k] += (x - left) * value + lower;
                spline[i][k] = (right - x) * value - lower;
            }
        }
    }
}
