/* A straight line of actions, (1 − t) S₀ + t S, from a free field to an ensemble. Along it
 * d ln Z/dt = −⟨S − S₀⟩. */
#pragma once

#include "lattice/action.h"

typedef struct {
    Ensemble start, end;
    double first_change; /* the t by which the interaction has changed the lowest mode */
} FreePath;

FreePath free_path_to(const Ensemble *end);
Ensemble free_path_at(const FreePath *path, double t);

/* S − S₀, from the lattice averages. */
double free_path_difference(const FreePath *path, const Powers *powers);

/* Its mean at t = 0. */
double free_path_first_difference(const FreePath *path);

/* Exact, for a free field. */
double free_log_z(const Ensemble *ensemble);
