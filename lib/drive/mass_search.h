/* Finds the bare mass that gives a correlation length, by running a generator. */
#pragma once

#include <stdint.h>

#include "base/estimate.h"
#include "base/progress.h"
#include "lattice/convention.h"
#include "run/runner.h"

typedef struct {
    Lattice lattice;
    Convention convention;
    double lambda; /* in that convention */
    double sextic, components;
    double xi, tolerance;
    const char *generator; /* a shell command, to which the options of a generator are added */
    uint64_t seed, max_configs;
    bool verbose;
    Progress progress;
    Runner *runner;
} MassSearch;

typedef struct {
    Estimate bare, xi; /* m² or κ; and xi as measured there, in a run of `configs` */
    uint64_t configs;
} TunedMass;

/* At this m² or κ. */
Theory mass_search_theory(const MassSearch *search, double bare);

bool mass_search(const MassSearch *search, TunedMass *result);
