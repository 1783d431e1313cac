/* A first look at a potential, from its slope at a few places, before anything is fitted. */
#pragma once

#include "potential/methods.h"

typedef struct {
    double phi, slope, curvature;
} Sounding;

typedef struct {
    Phase phase;
    size_t first; /* in the broken phase, the soundings before this lie far outside the well */
} Survey;

/* The soundings are of Ũ, by rising φ ≥ 0. A phase other than auto is kept. */
Survey survey_potential(const Sounding *soundings, size_t count, double volume, Phase phase);
