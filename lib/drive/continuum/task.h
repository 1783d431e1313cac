/* All that continuum-ep does for one theory. */
#pragma once

#include "drive/continuum/picture.h"

typedef struct {
    ContinuumJob job;
    /* What is written in place of the minimum's row, if anything. */
    bool wants_curve, wants_wells;
    int loops;
    /* Each row is to have U4, the pole mass and f, whatever the aim. */
    bool wants_full_rows;
    /* The curves, of which the second exists only in one dimension at a temperature. */
    bool wants_legendre, wants_constraint;
    double reach;
    /* Or NULL. */
    ContinuumPicture *picture;
} ContinuumTask;

/* Writes its rows to the job's table, and adds its curves to the picture. */
bool continuum_do(const ContinuumTask *task, const Continuum *theory);
