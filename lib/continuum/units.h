/* Columns of results, from lattice units to physical ones. */
#pragma once

#include <stdbool.h>

#include "base/estimate.h"
#include "continuum/matching.h"

/* Whether the column X, or X_err, has a continuum limit; and if so its mass dimension. */
bool units_dimension(const char *name, int dimensions, double *dimension);

/* A result of a centred theory, in physical units. */
Estimate units_convert(const Matching *matching, const Continuum *centred, const char *name,
                       Estimate result);

/* What the cubic term then adds to it. Only U needs the centred field of its row. */
double units_shift(const Continuum *theory, const char *name, double field);

/* What a lattice's f lacks for being that of one well, where it has two alike. */
double units_second_well(const Lattice *lattice);
