/* The one rule for the phase, and the three kinds of evidence that it is applied to. Results keep
 * to one well only if they do not hang on where it is cut: at J = 0, the fields nearer to 0 than to
 * the well carry little of the variance of |φ̄|. A chain that tunnels has no phases at all. */
#pragma once

#include "analysis/rows/samples.h"

typedef enum { PHASE_AUTO, PHASE_SYMMETRIC, PHASE_BROKEN } Phase;
#define PHASE_NAMES "auto|symmetric|broken"

const char *phase_name(Phase phase);

/* The share of that variance up to which the phase is broken. For a quartic double well it is a
 * barrier V ΔŨ of about 7; at the critical point the share is about a half. */
#define MAX_INNER_SHARE 0.1

/* Rows, or a histogram's bin, at one φ̄. */
typedef struct {
    double phi, count;
} Occupancy;

/* From the distribution of φ̄ in an ensemble that has both signs. Overwrites it. */
Phase phase_of_distribution(const Ensemble *ensemble, Occupancy *occupancies, size_t count);

/* From an ensemble's rows, whatever their signs. */
Phase phase_of_rows(const Samples *samples);

/* From the ensemble of the member's theory that has both signs at the weakest source. PHASE_AUTO if
 * there is none. */
Phase phase_of_theory(const Samples *member, const Samples *ensembles, size_t count);

/* Ũ′ and Ũ″ at one φ̄ ≥ 0; the second may be nan. */
typedef struct {
    double phi, slope, curvature;
} Slope;

/* From slopes, by rising φ̄. Between 0 and the first, the potential is taken for a quartic. */
Phase phase_of_slopes(const Theory *theory, const Slope *slopes, size_t count);

/* How many of them lie far outside the well, towards the barrier. */
size_t slopes_outside_well(const Slope *slopes, size_t count, double volume);
