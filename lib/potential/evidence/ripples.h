/* Where each site keeps to ±|φ|, their sum favours whole numbers of them, and Ũ ripples. */
#pragma once

#include "analysis/rows/samples.h"

typedef struct {
    double period; /* in φ̄; 0 if they are too low to matter */
    double height; /* in V Ũ */
} Ripples;

Ripples ripples_of(const Samples *samples);
