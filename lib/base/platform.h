/* All that only Linux offers. Elsewhere, or with PHI4_POSIX_ONLY, each falls back on POSIX. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/uio.h>

/* What this process may use, by its affinity, its resource limits and its control groups. */
int platform_cores(void);
double platform_memory(void);

/* Fails, naming `purpose`, if that is less than `bytes`. */
bool platform_has_memory(double bytes, const char *purpose);

/* The tightest limits of the control groups, from the files under `root`, which is "" but in
 * tests. Infinite where there is none. */
typedef struct {
    double cores, bytes;
} Limits;
Limits platform_cgroup_limits(const char *root);

/* Lets a pipe hold this much, where that is possible. Harmless on a file. */
void platform_size_pipe(int descriptor, int bytes);

/* Memory that is lent to a pipe, which spares the kernel a copy and an allocation for each 4 KB. A
 * reader may keep what is lent, so no byte is written twice: a full page is exchanged for a new
 * one. That pays only with huge pages. Starts as zeros, and is inactive while `mapping` is NULL. */
typedef struct {
    char *mapping, *start;
    size_t used;
} PipePage;

/* Leaves the page inactive unless the descriptor is a pipe. */
void platform_page_open(PipePage *page, int descriptor);
void platform_page_close(PipePage *page);

/* As writev, but through the page for as long as that works. */
ssize_t platform_write(PipePage *page, int descriptor, const struct iovec *parts, int count);

bool platform_random(uint64_t *bits);

/* The folder of the running program, to be freed; NULL if there is no telling. */
char *platform_own_folder(void);
