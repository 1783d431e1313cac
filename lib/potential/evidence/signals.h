/* The signals of one row: noisy measurements, at the row's own r = |φ̄|, of Ũ′ to Ũ⁗ and of 1/g_min,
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
    SIGNAL_ACROSS, /* 1/g_min across the mean field, which one component lacks */
    SIGNALS
};

/* An ensemble's trends in r. Their own errors enter the signals only at second order. */
typedef struct {
    Measurements measurements;
    Spread radius;
    Trend force, curvature, third, inverse_g, inverse_across;
    /* How much of the g_min identity cancels noise: 1 at weak coupling. */
    double identity_share, across_share;
    double least_inverse_g;
} Trends;

static inline int signals_of(int components)
{
    return components > 1 ? SIGNALS : SIGNAL_ACROSS;
}

/* `range` is that of r. */
Trends signals_find_trends(const Samples *samples, Range range);

/* Each signal of a row less its trend, and the trends of the four derivatives. */
void signals_detrended(const Trends *trends, const Reduced *row, double residual[SIGNALS],
                       double trend[SIGNAL_INVERSE_G]);

/* The mean of this, over that of g_min, is 1/g_min. */
double signals_g_numerator(const Trends *trends, const Reduced *row);
double signals_across_numerator(const Trends *trends, const Reduced *row);
