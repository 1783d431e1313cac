/* Short runs that find a continuum theory's phase and mass, and so the lattices that it needs. */
#pragma once

#include "base/progress.h"
#include "continuum/quantities.h"
#include "drive/auto/choice.h"

typedef struct {
    Goal goal;
    int aim; /* the quantity of its column */
    Phase phase;
    uint64_t seed;
    const char *folder; /* or NULL */
    Runner *runner;
    Progress progress;
    Notes *notes;
} ContinuumJob;

typedef struct {
    Continuum theory, centred;
    Phase phase;
    Quantities model; /* rough values; see volume_model */
    double work;
} Scales;

bool scales_find(const ContinuumJob *job, const Continuum *theory, Scales *scales);

/* The mass at which two dimensions are matched, as a round number. */
double scales_matching_mass(const Scales *scales);

/* The largest spacing from which an extrapolation can start. */
double scales_coarsest_spacing(const Scales *scales);

/* Whether a box is long enough for the particle, and to stay in one well. */
bool scales_fit_box(const Scales *scales, double length);

/* Fails, with the reason, if runs of this least work, on lattices up to this extent, exceed what is
 * left of the budget. */
bool scales_afford(const ContinuumJob *job, const Scales *scales, double extent, double work);

/* The next extent from this one up that the fast updates take. */
int smooth_extent(double extent);
