#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/report.h"

enum { CACHE_LINE = 64 };

static void *checked(void *block)
{
    if (block)
        return block;
    report("out of memory; give it less input at a time, or raise the limit");
    _Exit(EXIT_BAD_DATA);
}

void free_pointer_at(void *address)
{
    void *block;
    memcpy(&block, address, sizeof block);
    free(block);
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *allocate_aligned(size_t count, size_t size)
{
    const size_t bytes = (count * size / CACHE_LINE + 1) * CACHE_LINE;
    return memset(checked(aligned_alloc(CACHE_LINE, bytes)), 0, bytes);
}

void *reallocate(void *block, size_t count, size_t size)
{
    return checked(reallocarray(block, count ? count : 1, size));
}

void *grow(void *array, size_t count, size_t size)
{
    const bool full = (count & (count - 1)) == 0; /* capacities are the powers of two */
    return full ? reallocate(array, 2 * count, size) : array;
}

char *copy_string(const char *string)
{
    return checked(strdup(string));
}

static double limit_on(int resource)
{
    struct rlimit limit;
    const bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur : INFINITY;
}

bool memory_check(double bytes, const char *purpose)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double available = fmin(physical, fmin(limit_on(RLIMIT_AS), limit_on(RLIMIT_DATA)));
    return bytes <= available || fail("%s needs %.0f MB of memory and there are %.0f MB", purpose,
                                      bytes / 1e6, available / 1e6);
}
