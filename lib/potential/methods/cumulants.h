/* The Legendre potential at 0 without any fit, from the cumulants of φ̄ in an ensemble at J = 0. */
#pragma once

#include "analysis/rows/samples.h"
#include "potential/solver/readout.h"

/* It has no U8. */
Readout cumulants_readout(const Samples *samples);
