/* Which vector instructions to use. A file named *.simd.c is compiled once for each path. */
#pragma once

#include <stdbool.h>

typedef enum { SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512, SIMD_PATHS } SimdPath;

/* Every path computes as if vectors had this many lanes, so all give the same bits. */
enum { LANES = 8 };

/* The widest path that the processor has, or the one that PHI4_SIMD names. */
bool simd_choose(SimdPath *path);
bool simd_supported(SimdPath path);
const char *simd_name(SimdPath path);

/* SIMD_VARIANTS(x) lists the names that SIMD_NAME(x) took in the compilations of one file. */
#ifdef __x86_64__
#define SIMD_VARIANTS(prefix, name) prefix name##_portable, prefix name##_avx2, prefix name##_avx512
#else
#define SIMD_VARIANTS(prefix, name) prefix name##_portable
#endif
