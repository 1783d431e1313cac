/* The continuum's potential, from the limits of the field at evenly spaced sources. */
#pragma once

#include "drive/continuum/ladder.h"

typedef struct {
    double phi;
    Estimate U, U1;
} CurvePoint;

enum { CURVE_POINTS = 2 * 40 + 2 };

typedef struct {
    int count;
    CurvePoint points[CURVE_POINTS]; /* by rising φ; with the cubic term's shift undone */
} Curve;

/* The step in the source that takes the centred field about as far as `reach`. If that is 0, it
 * goes to where the quartic term dominates. */
double curve_source_step(const Scales *scales, double reach);

/* The limit of U at the last source, where it is 0 at the first. */
ContinuumLimit curve_end(const Ladder *ladder);

/* False if the limits are missing, or do not rise with the source. */
bool curve_of(const Ladder *ladder, Curve *curve);
