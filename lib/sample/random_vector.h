/* Uniform, exponential and Gaussian numbers in every lane. The series are summed to rounding
 * error, with no call to libm, so that all machines get the same bits. */
#pragma once

#include "base/memory.h"
#include "base/vector.h"
#include "sample/random.h"

typedef struct {
    Bits state[4];
} RandomLanes;

#define BITS_OF_ONE UINT64_C(0x3ff0000000000000)

INLINE RandomLanes random_lanes(const Random *generators)
{
    RandomLanes lanes;
    for (int word = 0; word < 4; word++)
        for (int lane = 0; lane < WIDTH; lane++)
            lanes.state[word][lane] = generators[lane].state[word];
    return lanes;
}

INLINE Bits lanes_bits(RandomLanes *random)
{
    Bits bits;
    XOSHIRO_NEXT(random->state, bits);
    return bits;
}

/* In [1, 2), from the top 52 bits. */
INLINE Vec one_to_two(Bits bits)
{
    return (Vec)(bits >> 12 | BITS_OF_ONE);
}

INLINE Vec horner(Vec x, const double *coefficients, int count)
{
    Vec sum = splat(coefficients[count - 1]);
#pragma GCC unroll 12
    for (int i = count - 2; i >= 0; i--)
        sum = multiply_add(sum, x, splat(coefficients[i]));
    return sum;
}

/* −ln u, as u = 2^e m with m within √2 of 1, and ln m = 2 artanh((m − 1)/(m + 1)). */
INLINE Vec exponential_of(Bits bits)
{
    static const double artanh[] = {2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                    2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
    const Bits u = (Bits)(2.0 - one_to_two(bits));
    const Bits exponent = (u + (BITS_OF_ONE - (Bits)splat(M_SQRT1_2))) >> 52;
    const Vec m = (Vec)(u - (exponent << 52) + BITS_OF_ONE);
    const Vec minus_e = (0x1p52 + 1023) - (Vec)(exponent | (Bits)splat(0x1p52));
    const Vec z = (1.0 - m) / (1.0 + m);
    return multiply_add(z, horner(z * z, artanh, LENGTH(artanh)), minus_e * M_LN2);
}

/* Whether x is above exponential_of(bits): true with probability 1 − exp(−x), or never if x < 0.
 * The series is seldom needed, since (1 − x/16 + x²/512)¹⁶ is above exp(−x) by less than GAP. */
INLINE Bits exceeds_exponential(Vec x, Bits bits)
{
    static const double root[] = {1, -1.0 / 16, 1.0 / 512}, GAP = 0.0011;
    Vec bound = horner(minimum(x, splat(16)), root, LENGTH(root));
    bound *= bound;
    bound *= bound;
    bound *= bound;
    const Vec sum = multiply_add(bound, bound, one_to_two(bits));
    const Bits surely = (Bits)(sum < 2), perhaps = (Bits)(sum < 2 + GAP);
    if (__builtin_expect(any_set(surely ^ perhaps), false))
        return surely | (perhaps & (Bits)(x > exponential_of(bits)));
    return surely;
}

/* A point on the unit circle, for Box and Muller's pair. The angle is twice one within ±π/4, and a
 * spare bit gives the other half of the circle. */
INLINE void lanes_direction(RandomLanes *random, Vec *cosine, Vec *sine)
{
    static const double odd[] = {
        1.0,          -1.0 / 6,        1.0 / 120,        -1.0 / 5040,
        1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000};
    static const double even[] = {2.0,
                                  -2.0 / 2,
                                  2.0 / 24,
                                  -2.0 / 720,
                                  2.0 / 40320,
                                  -2.0 / 3628800,
                                  2.0 / 479001600,
                                  -2.0 / 87178291200,
                                  2.0 / 20922789888000};
    const Bits bits = lanes_bits(random);
    const Vec half = (one_to_two(bits) - 1.5) * M_PI_2,
              s = half * horner(half * half, odd, LENGTH(odd));
    *cosine = (Vec)((Bits)multiply_add(-2 * s, s, splat(1)) ^ bits << 63);
    *sine = s * horner(half * half, even, LENGTH(even));
}
