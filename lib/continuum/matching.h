/* The lattice theory that stands for a continuum one at a given spacing. Below four dimensions a
 * few diagrams hold all the divergences; docs/reference/continuum.md has the formulas. */
#pragma once

#include "base/estimate.h"
#include "continuum/couplings.h"
#include "continuum/plane.h"

typedef struct {
    int dimensions;
    double spacing;
    double mass;    /* of the propagator in those diagrams; only two dimensions need one */
    PlaneSums sums; /* at that mass */
} Matching;

/* Returns what is wrong with the arguments, or NULL. Does no work if they are those that it has. */
const char *matching_prepare(Matching *matching, int dimensions, double spacing, double mass);

/* A lattice's number of this mass dimension, times this, is in physical units. */
double matching_unit(const Matching *matching, double dimension);
double field_dimension(int dimensions);

/* These two are each other's inverse, for centred theories. */
Ensemble matching_bare(const Matching *matching, const Continuum *centred, Lattice lattice);
Continuum matching_inverse(const Matching *matching, const Ensemble *bare, double scale);

/* What must be added to f/a^d for the vacuum energy; nan in three dimensions. */
double matching_energy(const Matching *matching, const Continuum *centred);

/* The renormalised ⟨Φ²⟩ of three dimensions, summed over components, from a lattice's; else nan. */
Estimate matching_condensate(const Matching *matching, const Continuum *centred, Estimate phi2);

/* The scale at which the literature quotes a theory: where m²(μ) = μ² in two dimensions, matched at
 * that same mass, and λ/3 in three. Nan if there is none in reach. */
double matching_natural_scale(Matching *matching, const Ensemble *bare);
