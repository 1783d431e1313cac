/* The native vector of a *.simd.c file, and the few operations that GCC's vector types lack.
 * Multiply-adds are explicit, never contracted by the compiler, so every width rounds alike. */
#pragma once

#include <math.h>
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

/* Interleaves the lanes of a and b: the lower halves go to *low, the upper halves to *high. */
INLINE void interleave(Vec a, Vec b, Vec *low, Vec *high)
{
#ifdef __clang__
#define SHUFFLE(...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(...) __builtin_shuffle(a, b, (Bits){__VA_ARGS__})
#endif
#if WIDTH == 8
    *low = SHUFFLE(0, 8, 1, 9, 2, 10, 3, 11);
    *high = SHUFFLE(4, 12, 5, 13, 6, 14, 7, 15);
#elif WIDTH == 4
    *low = SHUFFLE(0, 4, 1, 5);
    *high = SHUFFLE(2, 6, 3, 7);
#else
    *low = SHUFFLE(0, 2);
    *high = SHUFFLE(1, 3);
#endif
}

/* Transposes a square of lanes by log2(WIDTH) perfect shuffles. */
INLINE void transpose(Vec rows[WIDTH])
{
#pragma GCC unroll 3
    for (int round = 1; round < WIDTH; round *= 2) {
        Vec mixed[WIDTH];
#pragma GCC unroll 4
        for (int i = 0; i < WIDTH; i += 2)
            interleave(rows[i / 2], rows[(i + WIDTH) / 2], &mixed[i], &mixed[i + 1]);
#pragma GCC unroll 8
        for (int i = 0; i < WIDTH; i++)
            rows[i] = mixed[i];
    }
}

/* The sum of LANES lanes, in an order that does not depend on WIDTH. */
INLINE double sum_of_lanes(const Vec parts[PARTS])
{
    double x[LANES];
    memcpy(x, parts, sizeof x);
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}
