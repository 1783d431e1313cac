/* The true and the false vacuum of a theory with one component. */
#pragma once

#include "drive/continuum/curve.h"
#include "drive/continuum/minimum.h"

typedef struct {
    AtMinimum minimum;
    bool is_false;
    /* U − Jφ, with the U of a curve; nan in the symmetric phase. */
    Estimate U;
} Vacuum;

typedef struct {
    /* By rising field. */
    Vacuum vacuum[2];
    int count;
    /* The false vacuum's U less the true one's. */
    Estimate pressure;
} Vacua;

/* A remark says so if there is no false vacuum. */
bool vacua_find(const ContinuumJob *job, const Continuum *theory, double budget, Vacua *vacua);
