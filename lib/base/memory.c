#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/report.h"
#include "base/signals.h"

enum { CACHE_LINE = 64 };

static void *checked(void *block)
{
    if (block)
        return block;
    report("out of memory; give it less input at a time, or raise the limit");
    signals_remove_guarded_file();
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
    return checked(count <= SIZE_MAX / size ? realloc(block, (count ? count : 1) * size) : NULL);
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

char *copy_part(const char *text, size_t length)
{
    return checked(strndup(text, length));
}
