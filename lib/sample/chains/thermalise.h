/* Brings the chains from their start to equilibrium, and tunes the update on the way. Only counts
 * and exact arithmetic steer it, so the outcome is the same on every machine. */
#pragma once

#include "base/notes.h"
#include "base/progress.h"
#include "sample/chains/sampler.h"

typedef struct {
    const char *start;               /* "cold", "hot" or a number */
    uint64_t trajectories;           /* or AUTOMATIC */
    double step, length, acceptance; /* nan where it is left to tune or choose */
    int integrator;                  /* or -1 */
    bool no_fourier, quiet;
} Schedule;

#define AUTOMATIC UINT64_MAX

/* Returns the trajectories run. It gives up early if a signal asks for a stop. */
uint64_t thermalise(Sampler *sampler, const Schedule *schedule, const Progress *progress,
                    Notes *notes);
