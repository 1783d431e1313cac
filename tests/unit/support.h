/* cmocka, and what the unit tests share. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/command/options.h"
#include "sample/kernel/random.h"

#undef fail /* cmocka has its own */
#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_near(actual, expected, tolerance)                                                   \
    near_at(actual, expected, tolerance, __FILE__, __LINE__)

static inline void near_at(double actual, double expected, double tolerance, const char *file,
                           int line)
{
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", actual, tolerance, expected);
    _fail(file, line);
}

static inline Random seeded(uint64_t seed)
{
    return random_at(&(RandomKey){.seed = seed}, DRAW_START, 0, 0);
}

static inline double gaussian(Random *random)
{
    const double radius = sqrt(-2 * log(1 - random_uniform(random)));
    return radius * cos(2 * M_PI * random_uniform(random));
}

/* A file in memory that can be opened by name. It must stay where it is while in use. */
typedef struct {
    int descriptor;
    char name[32], *path;
} Scratch;

static inline FileList scratch_open(Scratch *scratch, const void *data, size_t size)
{
    scratch->descriptor = memfd_create("scratch", 0);
    assert_true(write(scratch->descriptor, data, size) == (ssize_t)size);
    snprintf(scratch->name, sizeof scratch->name, "/dev/fd/%d", scratch->descriptor);
    scratch->path = scratch->name;
    return (FileList){&scratch->path, 1};
}

static inline void scratch_close(Scratch *scratch)
{
    close(scratch->descriptor);
}
