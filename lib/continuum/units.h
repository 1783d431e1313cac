/* Columns of results, from lattice units to physical ones. */
#pragma once

#include "base/estimate.h"
#include "continuum/matching.h"
#include "lattice/columns.h"

/* A column in lattice units, times this, is in physical ones. */
double units_factor(const Matching *matching, const ColumnInfo *info);

/* A result of a centred theory, in physical units. */
Estimate units_convert(const Matching *matching, const Continuum *centred, const char *name,
                       Estimate result);

/* What the cubic term then adds to it. Only U needs the centred field of its row. */
double units_shift(const Continuum *theory, const char *name, double field);

/* What a lattice's f lacks for being that of one well, where it has two alike. One with no sites
 * stands for the infinite lattice. */
double units_second_well(const Lattice *lattice);
