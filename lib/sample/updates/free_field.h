/* Fourier acceleration, taken to its limit. Give HMC the mass matrix k̂² + M², and integrate a free
 * field of mass M exactly: after a quarter period every mode has forgotten its start. The end is a
 * fresh free field, and the Metropolis test sees only the interaction. On a small lattice at weak
 * coupling that is nearly always accepted. */
#pragma once

#include "sample/kernel/block.h"

/* Plain trajectories among the free ones reach what no Gaussian covers, such as another well. They
 * also free a chain from the rare fields at which the interaction is far below its mean. Where
 * that matters they come often, or those fields' long stays would make high cumulants erratic. */
enum { PLAIN_SELDOM = 32, PLAIN_OFTEN = 3 };

/* Whether a layout can use it: the transform is dense, and has a chain in each lane. */
bool free_field_suits(const Layout *layout);

/* A field of mass M about `centre`, without the zero mode if the ensemble is constrained. */
FreeField free_field_create(const Ensemble *ensemble, double mass_squared, double centre);
void free_field_free(FreeField *free_field);

void free_field_update(Block *block, const FreeField *free_field);
