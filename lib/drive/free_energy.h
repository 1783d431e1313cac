/* ln Z by thermodynamic integration from a free field, with runs of a generator. */
#pragma once

#include <stdint.h>

#include "base/estimate.h"
#include "base/notes.h"
#include "base/progress.h"
#include "lattice/ensemble.h"
#include "run/runner.h"

typedef struct {
    double error, budget;
    const char *generator; /* a shell command, or NULL for ours */
    uint64_t seed;
    Progress progress;
    Notes *notes;
    Runner *runner;
    double *spent; /* or NULL. A larger job adds up the work here, and judges the error itself. */
} FreeEnergyJob;

/* Z = ∫ Π dφ exp(−S), in the standard convention. */
bool free_energy(const FreeEnergyJob *job, const Ensemble *ensemble, Estimate *log_z);
