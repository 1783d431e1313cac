#include "sample/kernel/kernel.h"

extern const Kernel SIMD_VARIANTS(, kernel);

const Kernel *kernel_for(SimdPath path)
{
    const Kernel *const variants[SIMD_PATHS] = {SIMD_VARIANTS(&, kernel)};
    return variants[path];
}
