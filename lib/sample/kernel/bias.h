/* A multicanonical run samples exp(−S + B(φ̄)), with B close to V (Ũ − J φ̄). With several components
 * B is a function of the length of φ̄, and flattens that. */
#pragma once

#include <stdbool.h>

#include "base/text.h"
#include "lattice/ensemble.h"

enum { MAX_KNOTS = 128 };

/* B is −V J φ̄ plus an even quadratic B-spline, which is constant beyond its last knot. */
typedef struct {
    int knots; /* at 0, spacing, 2 spacing, ...; none in a plain run */
    double spacing, tilt /* V J */;
    bool one_well;     /* the inner side is flattened no further than the outer */
    double outer_edge; /* all is flattened up to this |φ̄|, since there is a well beyond it */
    int core;          /* B is constant within this knot; see bias_core */
    double height[MAX_KNOTS];
} Bias;

/* With several components the bias leaves the source alone. The mean field would otherwise turn
 * away from it, to where the weights are negligible. */
static inline double bias_tilt(const Ensemble *ensemble)
{
    return theory_components(&ensemble->theory) > 1
               ? 0
               : theory_volume(&ensemble->theory) * ensemble->source;
}

/* To flatten the radius down to 0, B would need the funnel −(N − 1) ln r, in which HMC sticks. So
 * it is flattened down to where the funnel's curvature is that of the spline's own steps. */
static inline int bias_core(const Ensemble *ensemble)
{
    return (int)lround(1.5 * sqrt(theory_components(&ensemble->theory) - 1));
}

/* How far above its minimum V Ũ is made flat, on the outer side. */
#define BIAS_REACH 20.0

/* The three knots about a φ̄, with their shares in the spline and in its slope. */
typedef struct {
    int knot[3];
    double share[3], slope[3];
} SplineWeights;

SplineWeights bias_weights(const Bias *bias, double phibar);

/* B + V J φ̄, which is all that a change of signs feels. */
double bias_even_part(const Bias *bias, double phibar);

/* B, which is 0 if `bias` is NULL, and its derivative. */
double bias_at(const Bias *bias, double phibar);
double bias_slope(const Bias *bias, double phibar);

/* The knot beyond `outer_edge` at which B is least, for the sign of φ̄ that the source favours. */
int bias_lowest_knot(const Bias *bias);

/* B at a knot less B at the lowest one, on that side. */
double bias_rise(const Bias *bias, int knot, int lowest);

/* A round trip takes |φ̄| from below `inner`, at the top of the barrier or half-way up one well, to
 * beyond `outer`, half-way up the outer wall, and back. */
typedef struct {
    double inner, outer;
} TripBounds;

TripBounds bias_trip_bounds(const Bias *bias);

/* As the value of a header's key: the spacing, then the heights. Parsing overwrites the text. */
void bias_format(const Bias *bias, Text *text);
bool bias_parse(char *text, Bias *bias);
