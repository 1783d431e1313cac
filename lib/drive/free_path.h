/* A straight line of actions, (1 − t) S₀ + t S, which as a rule starts from a free field. Along it
 * d ln Z/dt = −⟨S − S₀⟩. */
#pragma once

#include "lattice/action.h"

typedef struct {
    Ensemble start, end;
    double first_change; /* the t by which the interaction has changed the lowest mode */
} FreePath;

FreePath free_path_to(const Ensemble *end);

/* Where that line would cross a first-order transition, this gives a last leg that stays in the
 * outer wells, and whose start can be reached without one. False if there is no need. */
bool free_path_last_leg(const Ensemble *end, FreePath *leg);

bool free_path_starts_free(const FreePath *path);
Ensemble free_path_at(const FreePath *path, double t);

/* S − S₀, from the lattice averages. */
double free_path_difference(const FreePath *path, const Powers *powers);

/* Its mean at t = 0, if the path starts free. */
double free_path_first_difference(const FreePath *path);

/* Exact, for a free field. */
double free_log_z(const Ensemble *ensemble);
