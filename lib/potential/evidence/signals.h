/* The signals of one row: noisy measurements, at the row's own φ̄, of Ũ′ to Ũ⁗ and of 1/g_min,
 * and two identities that measure only their noise. */
#pragma once

#include "analysis/checks/identities.h"
#include "potential/evidence/profile.h"
#include "stats/trend.h"

enum {
    SIGNAL_FIRST,
    SIGNAL_SECOND,
    SIGNAL_THIRD,
    SIGNAL_FOURTH,
    SIGNAL_INVERSE_G,
    SIGNAL_VIRIAL,
    SIGNAL_G_IDENTITY,
    SIGNALS
};

/* An ensemble's trends in φ̄. Their own errors enter the signals only at second order. */
typedef struct {
    Measurements measurements;
    Spread phibar;
    Trend force, curvature, inverse_g;
    Trend third;           /* of the part of C, the average of V‴, that φ̄ does not fix */
    double identity_share; /* how much of the g_min identity cancels noise: 1 at weak coupling */
    double least_inverse_g;
} Trends;

/* φ̄ lies between `low` and `high`. */
Trends signals_find_trends(const Samples *samples, double low, double high);

/* Each signal of a row less its trend, and the trends of the four derivatives. */
void signals_detrended(const Trends *trends, const double x[OBSERVABLES], double residual[SIGNALS],
                       double trend[SIGNAL_INVERSE_G]);

/* The mean of this, over that of g_min, is 1/g_min. */
double signals_g_numerator(const Trends *trends, const double x[OBSERVABLES]);

/* A smooth guess at 1/g_min, by which that signal is scaled to have even noise. */
double signals_g_scale(const Trends *trends, double phi);
