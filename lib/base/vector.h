/* The native vector of a *.simd.c file, and the few operations that GCC's vector types lack.
 * Multiply-adds are explicit, never contracted by the compiler, so every width rounds alike. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/simd.h"

#if defined(SIMD_PATH_avx512)
#include <immintrin.h>
#define WIDTH 8
#define SIMD_NAME(name) name##_avx512
#define INTRINSIC(operation) _mm512_##operation##_pd
#elif defined(SIMD_PATH_avx2)
#include <immintrin.h>
#define WIDTH 4
#define SIMD_NAME(name) name##_avx2
#define INTRINSIC(operation) _mm256_##operation##_pd
#else
#define WIDTH 2
#define SIMD_NAME(name) name##_portable
#endif

/* Native vectors in one of LANES lanes. */
enum { PARTS = LANES / WIDTH };

#define INLINE static inline __attribute__((always_inline, unused))

typedef double Vec __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t Bits __attribute__((vector_size(8 * WIDTH)));
typedef double UnalignedVec __attribute__((vector_size(8 * WIDTH), aligned(8)));

INLINE Vec load(const double *from)
{
    return *(const UnalignedVec *)from;
}

INLINE void store(double *to, Vec value)
{
    *(UnalignedVec *)to = value;
}

INLINE Vec splat(double value)
{
    return value - (Vec){0};
}

INLINE Vec lane_numbers(void)
{
    static const double numbers[LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(numbers);
}

/* `mask` is the result of a comparison. */
INLINE Vec choose(Bits mask, Vec if_set, Vec if_clear)
{
    return (Vec)((mask & (Bits)if_set) | (~mask & (Bits)if_clear));
}

/* The same, by the top bit of each lane alone. */
INLINE Vec choose_by_sign(Bits signs, Vec if_set, Vec if_clear)
{
#if WIDTH == 8
    return _mm512_mask_blend_pd(_mm512_movepi64_mask((__m512i)signs), if_clear, if_set);
#elif WIDTH == 4
    return _mm256_blendv_pd(if_clear, if_set, (Vec)signs);
#else
    return choose(-(signs >> 63), if_set, if_clear);
#endif
}

/* a * b + c, rounded once. */
INLINE Vec multiply_add(Vec a, Vec b, Vec c)
{
#ifdef INTRINSIC
    return INTRINSIC(fmadd)(a, b, c);
#else
    return (Vec){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
#endif
}

INLINE Vec square_root(Vec x)
{
#ifdef INTRINSIC
    return INTRINSIC(sqrt)(x);
#else
    return (Vec){sqrt(x[0]), sqrt(x[1])};
#endif
}

INLINE Vec minimum(Vec a, Vec b)
{
#ifdef INTRINSIC
    return INTRINSIC(min)(a, b);
#else
    return choose((Bits)(a < b), a, b);
#endif
}

INLINE bool any_set(Bits bits)
{
#if WIDTH == 8
    return _mm512_test_epi64_mask((__m512i)bits, (__m512i)bits);
#elif WIDTH == 4
    return !_mm256_testz_si256((__m256i)bits, (__m256i)bits);
#else
    return bits[0] | bits[1];
#endif
}

#if WIDTH == 8
#define EACH_LANE(f, k) f(0, k), f(1, k), f(2, k), f(3, k), f(4, k), f(5, k), f(6, k), f(7, k)
#elif WIDTH == 4
#define EACH_LANE(f, k) f(0, k), f(1, k), f(2, k), f(3, k)
#else
#define EACH_LANE(f, k) f(0, k), f(1, k)
#endif
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Bits){__VA_ARGS__})
#endif

/* In each square of side 2k, exchanges the two quarters off the diagonal. */
#define UPPER_LANE(i, k) ((i) & (k) ? WIDTH + (i) - (k) : (i))
#define LOWER_LANE(i, k) (UPPER_LANE(i, k) + (k))
#define EXCHANGE_QUARTERS(rows, k)                                                                 \
    _Pragma("GCC unroll 8") for (int i = 0; i < WIDTH; i++) if (!(i & (k)))                        \
    {                                                                                              \
        const Vec upper = (rows)[i], lower = (rows)[i | (k)];                                      \
        (rows)[i] = SHUFFLE(upper, lower, EACH_LANE(UPPER_LANE, k));                               \
        (rows)[i | (k)] = SHUFFLE(upper, lower, EACH_LANE(LOWER_LANE, k));                         \
    }

INLINE void transpose(Vec rows[WIDTH])
{
    EXCHANGE_QUARTERS(rows, 1)
#if WIDTH > 2
    EXCHANGE_QUARTERS(rows, 2)
#endif
#if WIDTH > 4
    EXCHANGE_QUARTERS(rows, 4)
#endif
}

/* The sum of LANES lanes, in an order that does not depend on WIDTH. */
INLINE double sum_of_lanes(const Vec parts[PARTS])
{
#if WIDTH == 8
    const Vec x = parts[0];
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
#elif WIDTH == 4
    const Vec x = parts[0] + parts[1];
    return (x[0] + x[2]) + (x[1] + x[3]);
#else
    const Vec x = (parts[0] + parts[2]) + (parts[1] + parts[3]);
    return x[0] + x[1];
#endif
}
