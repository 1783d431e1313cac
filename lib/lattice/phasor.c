/* libm's sines differ between libraries, and long doubles between processors. So the series is
 * summed here in pairs of doubles (Dekker), by operations that IEEE 754 fixes, and rounded once. */
#include "lattice/phasor.h"

#include <math.h>

typedef struct {
    double high, low;
} Pair;

enum { LAST_POWER = 26 }; /* (π/4)²⁶/26! is 5e-30 */

static Pair normalised(double high, double low)
{
    const double sum = high + low;
    return (Pair){sum, low - (sum - high)};
}

static Pair product(Pair a, Pair b)
{
    const double high = a.high * b.high;
    return normalised(high, fma(a.high, b.high, -high) + (a.high * b.low + a.low * b.high));
}

static Pair quotient(Pair a, double b)
{
    const double high = a.high / b;
    return normalised(high, (fma(-high, b, a.high) + a.low) / b);
}

static Pair one_less(Pair a)
{
    const Pair difference = normalised(1, -a.high);
    return normalised(difference.high, difference.low - a.low);
}

/* cos x from an even `power`, and sin(x)/x from an odd one. */
static Pair taylor(Pair x_squared, int power)
{
    Pair sum = {1, 0};
    for (; power > 1; power -= 2)
        sum = one_less(quotient(product(sum, x_squared), power * (power - 1)));
    return sum;
}

Phasor lattice_phasor(int step, int extent)
{
    static const Pair half_pi = {0x1.921fb54442d18p0, 0x1.1a62633145c07p-54};
    const long long quarters = (4LL * step + extent / 2) / extent;
    const Pair x =
        quotient(product(half_pi, (Pair){(double)(4LL * step - quarters * extent), 0}), extent);
    const double cosine = taylor(product(x, x), LAST_POWER).high,
                 sine = product(x, taylor(product(x, x), LAST_POWER + 1)).high;
    const Phasor turned[] = {
        {cosine, sine}, {0 - sine, cosine}, {-cosine, 0 - sine}, {sine, -cosine}};
    return turned[quarters % 4];
}
