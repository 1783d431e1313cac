/* Allocation that never returns NULL: without memory a tool says so and exits with status 1. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* Calls release(&variable) when the variable goes out of scope. */
#define CLEANUP(release) __attribute__((cleanup(release)))
/* Frees a pointer when it goes out of scope. */
#define SCOPED CLEANUP(free_pointer_at)
void free_pointer_at(void *address);

void *allocate(size_t count, size_t size);         /* zeroed */
void *allocate_aligned(size_t count, size_t size); /* zeroed, on a cache line */
void *reallocate(void *block, size_t count, size_t size);

/* Makes room for item number `count` in an array that only ever grows through this call. */
void *grow(void *array, size_t count, size_t size);

char *copy_string(const char *string);

/* Fails, naming `purpose`, if the machine, or the process's share of it, has less than `bytes`. */
bool memory_check(double bytes, const char *purpose);
