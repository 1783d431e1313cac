#include "base/simd.h"

#include <stdlib.h>
#include <string.h>

#include "base/report.h"

const char *simd_name(SimdPath path)
{
    static const char *const names[SIMD_PATHS] = {"portable", "avx2", "avx512"};
    return names[path];
}

bool simd_supported(SimdPath path)
{
#ifdef __x86_64__
    if (path == SIMD_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (path == SIMD_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return path == SIMD_PORTABLE;
}

bool simd_choose(SimdPath *path)
{
    const char *const wanted = getenv("PHI4_SIMD");
    for (int candidate = SIMD_PATHS - 1; candidate >= 0; candidate--) {
        *path = (SimdPath)candidate;
        if (simd_supported(*path) && (!wanted || !*wanted || !strcmp(wanted, simd_name(*path))))
            return true;
    }
    return fail("PHI4_SIMD=%s is not a path that this processor has; try avx512, avx2 or portable",
                wanted);
}
