/* The native vector of a *.simd.c file, with lanes of 32 bits, and so twice as many. */
#pragma once

#include "base/vector.h"

enum { NARROW_WIDTH = 2 * WIDTH };

typedef float Floats __attribute__((vector_size(8 * WIDTH), may_alias));
typedef uint32_t Halves __attribute__((vector_size(8 * WIDTH), may_alias));
/* The result of a comparison, too. */
typedef int32_t Ints __attribute__((vector_size(8 * WIDTH), may_alias));

INLINE Ints narrow_lane_numbers(void)
{
    static const _Alignas(Ints)
        int32_t numbers[2 * LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return *(const Ints *)numbers;
}

INLINE Floats narrow_splat(float value)
{
    return value - (Floats){0};
}

INLINE Ints narrow_choose(Ints mask, Ints if_set, Ints if_clear)
{
    return (mask & if_set) | (~mask & if_clear);
}

/* a * b + c, rounded once. */
INLINE Floats narrow_multiply_add(Floats a, Floats b, Floats c)
{
#if WIDTH == 8
    return _mm512_fmadd_ps(a, b, c);
#elif WIDTH == 4
    return _mm256_fmadd_ps(a, b, c);
#else
    return (Floats){fmaf(a[0], b[0], c[0]), fmaf(a[1], b[1], c[1]), fmaf(a[2], b[2], c[2]),
                    fmaf(a[3], b[3], c[3])};
#endif
}

INLINE Floats narrow_minimum(Floats a, Floats b)
{
#if WIDTH == 8
    return _mm512_min_ps(a, b);
#elif WIDTH == 4
    return _mm256_min_ps(a, b);
#else
    return (Floats)narrow_choose(a < b, (Ints)a, (Ints)b);
#endif
}

/* Rounds them, and puts each lane of `low` and of `high` into the two halves of that lane. */
INLINE Floats narrow_pair(Vec low, Vec high)
{
#if WIDTH == 8
    return _mm512_permutex2var_ps(
        _mm512_castps256_ps512(_mm512_cvtpd_ps(low)),
        _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
        _mm512_castps256_ps512(_mm512_cvtpd_ps(high)));
#elif WIDTH == 4
    return _mm256_permutevar8x32_ps(_mm256_set_m128(_mm256_cvtpd_ps(high), _mm256_cvtpd_ps(low)),
                                    _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
#else
    return (Floats){(float)low[0], (float)high[0], (float)low[1], (float)high[1]};
#endif
}

/* A bit for each lane of a comparison. */
INLINE uint64_t narrow_bits(Ints mask)
{
#if WIDTH == 8
    return _mm512_movepi32_mask((__m512i)mask);
#elif WIDTH == 4
    return (uint64_t)_mm256_movemask_ps((__m256)mask);
#else
    return (uint64_t)((mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
#endif
}
