/* Allocation that never returns NULL: without memory a tool says so and exits with status 1. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/language.h"

/* Frees a pointer when it goes out of scope. */
#define SCOPED CLEANUP(free_pointer_at)
void free_pointer_at(void *address);

void *allocate(size_t count, size_t size);         /* zeroed */
void *allocate_aligned(size_t count, size_t size); /* zeroed, on a cache line */
void *reallocate(void *block, size_t count, size_t size);

/* Makes room for item number `count` in an array that only ever grows through this call. */
void *grow(void *array, size_t count, size_t size);

char *copy_string(const char *string);
char *copy_part(const char *text, size_t length);
