/* All that only Linux offers. Elsewhere, or with PHI4_POSIX_ONLY, each falls back on POSIX. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What this process may use, by its affinity, its resource limits and its control groups. */
int platform_cores(void);
double platform_memory(void);

/* The tightest limits of the control groups, from the files under `root`, which is "" but in
 * tests. Infinite where there is none. */
typedef struct {
    double cores, bytes;
} Limits;
Limits platform_cgroup_limits(const char *root);

/* Lets a pipe hold this much, where that is possible. Harmless on a file. */
void platform_size_pipe(int descriptor, int bytes);

bool platform_random(uint64_t *bits);

/* The folder of the running program, to be freed; NULL if there is no telling. */
char *platform_own_folder(void);
