/* What the pilot shows of a theory: the rough values that a first design goes by. */
#pragma once

#include "analysis/rows/phase.h"

typedef struct {
    Theory theory;
    Phase phase;
    /* The mean and the width of |φ̄|. */
    Spread radius;
    /* The width of one component of φ̄: in the well, or about 0. */
    double width;
    double U2, U4;
    /* Beyond this φ̄, sites of two wells each saturate, or the central well ends. */
    double largest_field;
    /* V times the variance of the mean force at fixed φ̄, over U2. It is small at weak coupling. */
    double force_noise;
    /* That of the slowest of |φ̄|, phi2 and g_min. */
    double tau;
    /* See Ripples. */
    bool is_rippled;
} Survey;

Survey survey_of(const Samples *pilot, Phase phase);
