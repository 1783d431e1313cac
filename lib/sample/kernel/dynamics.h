/* Molecular dynamics for a block of chains, with the zero mode projected out if the ensemble is
 * constrained. reference_trajectory is the same in its textbook form. */
#pragma once

#include "sample/kernel/block.h"
#include "sample/kernel/integrator.h"

/* The state of the molecular dynamics. The momentum is (field − before)/drift. Under a
 * constraint, the true fields are those less their shifts. */
typedef struct {
    double *field, *before;
    double drift[LANES], shift[LANES], shift_before[LANES];
    double phibar[LANES], phibar_before[LANES]; /* under a bias */
} PhasePoint;

/* Draws momenta and makes the first drift from the block's field, which stays as it is.
 * Writes each chain's kinetic energy. */
PhasePoint md_begin(const Block *block, Integrator integrator, const double step[LANES],
                    double kinetic[LANES]);

void md_reverse(PhasePoint *point);

/* Completes `steps` steps. */
void md_integrate(const Block *block, Integrator integrator, const double step[LANES], int steps,
                  PhasePoint *point);

void md_energy(const Block *block, const PhasePoint *point, double kinetic[LANES],
               double action[LANES]);
