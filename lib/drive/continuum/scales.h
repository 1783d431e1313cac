/* Short runs that find a continuum theory's phase and mass, and so the lattices that it needs. */
#pragma once

#include "analysis/rows/phase.h"
#include "continuum/quantities.h"
#include "drive/engine/engine.h"

typedef struct {
    Engine *engine;
    double precision;
    /* The quantity that is to have it. */
    int aim;
    Phase phase;
} ContinuumJob;

typedef struct {
    Continuum theory, centred;
    Phase phase;
    /* Rough values; see volume_model. */
    Quantities model;
    /* Of the pilots. */
    double work;
} Scales;

bool scales_find(const ContinuumJob *job, const Continuum *theory, Scales *scales);

/* Whether the field has several components, and is ordered. Only φ0 and the stiffness are then
 * given. */
bool scales_have_ring(const Scales *scales);

/* The mass at which two dimensions are matched, as a round number. */
double scales_matching_mass(const Scales *scales);

/* The largest spacing from which an extrapolation can start. */
double scales_coarsest_spacing(const Scales *scales);

/* Whether a box is long enough for the particle, and to stay in one well. */
bool scales_fit_box(const Scales *scales, double length);

/* Fails, with the reason, if runs of this least work, on lattices up to this extent, exceed the
 * budget, with the pilots. */
bool scales_afford(const ContinuumJob *job, const Scales *scales, double extent, double work);

/* The next extent from this one up that the fast updates take. */
int smooth_extent(double extent);
