#pragma once

#include "drive/continuum/curve.h"

/* Draws the curve beside one and two loops, and the extrapolation of the ladder's aim. */
bool continuum_draw(const Ladder *ladder, const Curve *curve, const char *path);
