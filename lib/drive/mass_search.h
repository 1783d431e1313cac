/* Finds the bare mass that gives a correlation length, by running a generator. */
#pragma once

#include <stdint.h>

#include "base/progress.h"
#include "lattice/ensemble.h"
#include "stats/estimate.h"

typedef struct {
    Theory theory; /* but for m2 */
    double xi, tolerance;
    const char *generator; /* a shell command, to which the options of a generator are added */
    uint64_t seed, max_configs;
    bool verbose;
    Progress progress;
} MassSearch;

typedef struct {
    Estimate m2, xi; /* xi as measured at that m2, in a run of `configs` */
    uint64_t configs;
} TunedMass;

bool mass_search(const MassSearch *search, TunedMass *result);
