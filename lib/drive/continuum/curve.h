/* The continuum's potential, from the limits at the nodes of a grid. */
#pragma once

#include "drive/continuum/ladder.h"

typedef struct {
    double phi;
    Estimate U, U1;
} CurvePoint;

enum { CURVE_POINTS = 2 * 40 + 2 };

typedef struct {
    Continuum theory;
    Phase phase;
    bool is_constrained;
    Approach approach;
    int count;
    CurvePoint points[CURVE_POINTS]; /* by rising φ; with the cubic term's shift undone */
} Curve;

/* The potential's derivatives at a field. */
typedef struct {
    double phi, slope, curvature;
} CurveNode;

/* U and U′ at a share t of the way between two nodes, where U is 0 at the first. U′ is Hermite's
 * cubic, which is exact for a quartic potential. */
CurvePoint curve_between(CurveNode a, CurveNode b, double t);

/* The limit of U at the last node, where it is 0 at the first. */
ContinuumLimit curve_end(const Ladder *ladder);

/* False if the limits are missing, or the field does not rise with the source. */
bool curve_of(const Ladder *ladder, Curve *curve);
