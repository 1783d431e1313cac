/* The one rule for the phase. Results keep to one well only if they do not hang on where it is cut:
 * at J = 0, the fields nearer to 0 than to the well carry little of the variance of |φ̄|. */
#pragma once

#include "analysis/rows/landscape_of.h"

typedef enum { PHASE_AUTO, PHASE_SYMMETRIC, PHASE_BROKEN } Phase;
#define PHASE_NAMES "auto|symmetric|broken"

const char *phase_name(Phase phase);

/* The share of that variance up to which the phase is broken. For a quartic double well it is a
 * barrier V ΔŨ of about 7; at the critical point the share is about a half. */
#define MAX_INNER_SHARE 0.1

/* Of a landscape in |φ̄|: the place between a central well and the outer one; 0 without those. */
double central_ridge_place(const Landscape *landscape);

/* The part of such a landscape that lies beyond that ridge. */
Stretch outer_stretch(const Landscape *landscape);

/* Where the integral over one well starts, given the place of that ridge. */
double well_cut(double well, double ridge);

/* From slopes, by rising φ̄. */
Phase phase_of_slopes(const Theory *theory, const Slope *slopes, size_t count);

/* From the landscape of an ensemble that has both signs. A chain that tunnels has no phases. */
Phase phase_of_tunnelling(const Theory *theory, const Landscape *landscape);

/* Likewise, from an ensemble's rows, whatever their signs. */
Phase phase_of_rows(const Samples *samples);

/* From the ensemble of the member's theory that has both signs at the weakest source. PHASE_AUTO if
 * there is none. */
Phase phase_of_theory(const Samples *member, const Samples *ensembles, size_t count);

/* Of slopes by rising φ̄, how many lie far outside the well, towards the barrier. */
size_t slopes_outside_well(const Slope *slopes, size_t count, double volume);

/* Ũ′ and Ũ″ as the spread of the radius of several components shows them, without a constraint. */
Slope slope_of_radius(const Ensemble *ensemble, Spread radius);

/* The phase that this one slope shows. */
Phase phase_of_radius(const Ensemble *ensemble, Spread radius);
