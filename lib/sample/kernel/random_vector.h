/* Uniform, exponential and Gaussian numbers in every lane. The functions are Chebyshev fits, good
 * to rounding error, with no call to libm, so that all machines get the same bits. */
#pragma once

#include "base/memory.h"
#include "base/narrow_vector.h"
#include "sample/kernel/random.h"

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

/* −ln x, as x = 2^e m with m within √2 of 1, and ln m = 2 artanh((m − 1)/(m + 1)). */
INLINE Vec minus_logarithm(Vec x)
{
    static const double artanh[] = {2.0000000000000004, 0.6666666666655292,  0.40000000061741614,
                                    0.2857141602110767, 0.22223434547517906, 0.18121934431215214,
                                    0.16837659970680488};
    const uint64_t mantissa = (UINT64_C(1) << 52) - 1;
    const Bits least = (Bits)splat(M_SQRT1_2), u = (Bits)x + (BITS_OF_ONE - least);
    const Vec m = (Vec)((u & mantissa) + least);
    const Vec minus_e = (0x1p52 + 1023) - (Vec)(u >> 52 | (Bits)splat(0x1p52));
    const Vec z = (1.0 - m) / (1.0 + m);
    return multiply_add(z, horner(z * z, artanh, LENGTH(artanh)), minus_e * M_LN2);
}

INLINE Vec exponential_of(Bits bits)
{
    return minus_logarithm(2.0 - one_to_two(bits));
}

/* Whether x is above exponential_of(bits): true with probability 1 − exp(−x), or never if x < 0.
 * The logarithm is seldom needed, since (1 − x/16 + x²/512)¹⁶ is above exp(−x) by less than GAP. */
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

/* Two such tests share the halves of a random word, and are first tried in single precision, which
 * settles all but one in a thousand. This takes half of each x, and says whether it has settled
 * every lane. It leaves the lowest SPARE_BITS of each half unused. */
enum { SPARE_BITS = 9 };
INLINE bool settle_pair_roughly(Floats half_of_x, Bits bits, Ints *exceeds)
{
    static const float ROUNDING = 1e-5F, GAP = 0.00112F;
    const Floats x = narrow_minimum(half_of_x, narrow_splat(8)), one = narrow_splat(1);
    Floats bound = narrow_multiply_add(
        narrow_multiply_add(x, narrow_splat(1.0F / 128), narrow_splat(-1.0F / 8)), x, one);
    bound *= bound;
    bound *= bound;
    bound *= bound;
    const Floats sum =
        narrow_multiply_add(bound, bound, (Floats)((Halves)bits >> SPARE_BITS | (Halves)one));
    *exceeds = sum < 2 - ROUNDING;
    return __builtin_expect(!narrow_bits(*exceeds ^ (sum < 2 + GAP)), true);
}

/* The same in double precision. A hash of the whole word continues the digits of each half. */
INLINE Ints settle_pair_exactly(Vec first, Vec second, Bits bits)
{
    const uint64_t low = UINT32_MAX, leading = ~low << SPARE_BITS, odd = 0x9e3779b97f4a7c15;
    const Bits hash = (bits ^ bits >> 32) * odd, rehash = (hash ^ hash >> 32) * odd;
    const Bits of_first = (bits << 32 & leading) | hash >> (32 - SPARE_BITS),
               of_second = (bits & leading) | rehash >> (32 - SPARE_BITS);
    return (Ints)((low & (Bits)(first > exponential_of(of_first))) |
                  (~low & (Bits)(second > exponential_of(of_second))));
}

/* Box and Muller's pair, with squares that sum to 2 · energy. The angle is twice one within ±π/4,
 * and a spare bit gives the other half of the circle. */
INLINE void gaussian_pair(Vec energy, Bits bits, Vec *first, Vec *second)
{
    /* √2 sin(πx/2)/x and √2 cos(πx/2), in x². */
    static const double odd[] = {
        2.221441469079183,      -0.9135311874994271,    0.1127023928582841,   -0.006621000189652891,
        0.00022689805134235255, -5.089250235931372e-06, 7.967585563362772e-08};
    static const double even[] = {
        1.414213562373095,     -1.7447160499096936,    0.3587428584324977,   -0.029505417413671225,
        0.0013000298886953307, -3.563837306438805e-05, 6.583583005207542e-07};
    const Vec x = one_to_two(bits) - 1.5, radius = square_root(energy + energy);
    const Vec sine = x * horner(x * x, odd, LENGTH(odd)), scaled = radius * sine;
    *first = (Vec)((Bits)multiply_add(-scaled, sine, radius) ^ bits << 63);
    *second = scaled * horner(x * x, even, LENGTH(even));
}
