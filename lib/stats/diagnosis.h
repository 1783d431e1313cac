/* Whether the error of a mean can be trusted. tests/studies/errors.bats measures how often each
 * verdict is missed, and how often it is false. */
#pragma once

#include "stats/pareto.h"
#include "stats/r_hat.h"

typedef struct {
    double tau;
    Tail tail;
    Mixing mixing;
    bool too_short, drifts, chains_disagree;
} Diagnosis;

Diagnosis diagnose(const Binned *binned, int feature);
