/* What the pilot shows of a theory: rough values, from which the error of a design is predicted. */
#pragma once

#include "analysis/rows/phase.h"
#include "potential/model/results.h"

typedef struct {
    Theory theory;
    double phi0;  /* 0 in the symmetric phase */
    double width; /* of φ̄, about that */
    double U2, U4;
    double largest_field; /* at which φ̄ saturates, if the sites are spins, or nears another well;
                             else infinity */
    /* V times the variance of the mean force at fixed φ̄ is q U2, and that of B is this. */
    double force_noise, curvature_noise;
    double tau;
    double
        droplet_onset; /* in widths inside a well, where a droplet becomes the cheaper way there */
    bool has_peaks;    /* in |φ̄|, far apart for their widths */
    bool has_close_rivals;
    bool is_rippled; /* see Ripples */
    /* The errors that one configuration at J = 0 leaves, with cluster estimators; or infinity. */
    double plain_error[RESULTS];
} Survey;

Survey survey_of(const Samples *pilot, Phase phase);
