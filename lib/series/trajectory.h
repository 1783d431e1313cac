/* The theories of one interaction, from a large mass down to the critical one. */
#pragma once

#include <stdbool.h>

#include "series/resummation.h"

typedef struct {
    Expansion expansion;
    Interaction interaction;
    bool by_kappa; /* the coupling is the kappa convention's, and the mass is κ; else it is m² */
} Trajectory;

typedef struct {
    Estimate mass; /* m² is nan at λ = ∞ */
    Estimate xi, g, U2, U4;
    Estimate critical_mass; /* nan in one dimension, unless λ = 0 */
} TrajectoryPoint;

Theory trajectory_theory(const Trajectory *trajectory, double mass);

/* Both return why there is no answer, or NULL. `xi` may be infinite. */
const char *trajectory_at_mass(const Trajectory *trajectory, double mass, TrajectoryPoint *point);
const char *trajectory_at_length(const Trajectory *trajectory, double xi, TrajectoryPoint *point);
