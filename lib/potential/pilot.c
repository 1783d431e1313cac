#include "potential/pilot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stats/autocorrelation.h"
#include "stats/linear.h"

Pilot pilot_start(double low, double high, double rows)
{
    const int degree = (int)fmin(MAX_PILOT_DEGREE, fmax(1, 2 * log10(rows) - 2.5));
    return (Pilot){(low + high) / 2, high > low ? (high - low) / 2 : 1,
                   .degree = high > low ? degree : 0};
}

/* Chebyshev polynomials multiply as T(i) T(j) = [T(i + j) + T(i − j)]/2, so the normal matrix
 * needs only their plain sums. */
void pilot_add(Pilot *pilot, double phi, double weight, double weighted_value)
{
    const double x = (phi - pilot->centre) / pilot->half_width;
    double T = 1, previous = x;
    for (int n = 0; n <= 2 * pilot->degree; n++) {
        pilot->moment[n] += weight * T;
        if (n <= pilot->degree)
            pilot->coefficient[n] += weighted_value * T;
        const double next = 2 * x * T - previous;
        previous = T;
        T = next;
    }
}

void pilot_solve(Pilot *pilot)
{
    enum { SIZE = MAX_PILOT_DEGREE + 1 };
    double inverse[SIZE][SIZE], sums[SIZE];
    memcpy(sums, pilot->coefficient, sizeof sums);
    for (;; pilot->degree--) {
        for (int i = 0; i <= pilot->degree; i++)
            for (int j = 0; j <= pilot->degree; j++)
                inverse[i][j] = (pilot->moment[i + j] + pilot->moment[abs(i - j)]) / 2;
        if (symmetric_invert(inverse[0], pilot->degree + 1, SIZE, 1e-13) || pilot->degree == 0)
            break;
    }
    for (int i = 0; i <= pilot->degree; i++)
        pilot->coefficient[i] = dot_product(inverse[i], sums, (size_t)pilot->degree + 1);
}

double pilot_value(const Pilot *pilot, double phi)
{
    const double x = (phi - pilot->centre) / pilot->half_width;
    double later = 0, latest = 0;
    for (int n = pilot->degree; n > 0; n--) {
        const double term = pilot->coefficient[n] + 2 * x * later - latest;
        latest = later;
        later = term;
    }
    return pilot->coefficient[0] + x * later - latest;
}
