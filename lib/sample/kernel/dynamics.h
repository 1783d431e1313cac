/* Molecular dynamics for a block of chains, with the zero mode projected out if the ensemble is
 * constrained. reference_trajectory is the same in its textbook form. */
#pragma once

#include "sample/kernel/block.h"
#include "sample/kernel/integrator.h"

/* The state of the molecular dynamics, with the block's zero modes. The momentum is
 * (field − before)/drift. */
typedef struct {
    double *field, *before;
    double drift[LANES];
} PhasePoint;

/* Draws momenta and makes the first drift from the block's field, which stays as it is.
 * Writes each chain's kinetic energy. Under a bias the zero modes must have the field's φ̄. */
PhasePoint md_begin(const Block *block, Integrator integrator, const double step[LANES],
                    double kinetic[LANES]);

void md_reverse(const Block *block, PhasePoint *point);

/* Completes `steps` steps. */
void md_integrate(const Block *block, Integrator integrator, const double step[LANES], int steps,
                  PhasePoint *point);

/* Each chain's action, without the bias, for the block's field. */
void md_action(const Block *block, double action[LANES]);

void md_energy(const Block *block, const PhasePoint *point, double kinetic[LANES],
               double action[LANES]);
