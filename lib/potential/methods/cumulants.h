/* The one alternative to a fit. No smooth model follows a potential that ripples, so its Legendre
 * row comes from the cumulants of φ̄ at J = 0, as in `average`. */
#pragma once

#include "analysis/rows/phase.h"
#include "potential/solver/readout.h"

/* In the broken phase the rows must keep to one well already. */
void cumulants_readout(const Samples *samples, Phase phase, Readout *out);
