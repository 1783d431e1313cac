/* The wells of a fitted constraint potential that a source tilts, on both sides of φ̄ = 0. */
#pragma once

#include "potential/model/minima.h"
#include "potential/solver/order.h"

typedef struct {
    double phi;       /* roughly */
    Range core;       /* of |φ̄|, about the bottom */
    Estimate U;       /* Ũ − J φ̄ there, with Ũ counted from its least */
    Estimate weight;  /* the share of exp(−V [Ũ − J φ̄]) between the ridges beside it */
    Estimate barrier; /* V times the rise to the lower of those; nan if the data reach neither */
} Basin;

typedef struct {
    int count;
    Basin basin[MAX_WELLS]; /* by rising φ̄ */
    double falls_at;        /* an end of the data towards which the potential falls; or nan */
} Landscape;

/* A dip counts as a well only if its barrier is clearly more than its error. */
Landscape landscape_of(const Problem *problem, const FitChoice *choice, double source);
