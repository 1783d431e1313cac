/* The picture of auto-ep: the potentials of all its theories, with their wells marked. */
#pragma once

#include "base/text.h"
#include "io/files/spool.h"
#include "lattice/ensemble.h"

typedef struct {
    Spool curves, wells;
    bool has[PARAMETERS]; /* some curve has a column for it */
    int count;
} CurvePicture;

/* `curve` and `wells` are outputs of the fit; the second may be NULL. */
bool curve_picture_add(CurvePicture *picture, const Ensemble *ensemble, Spool *curve, Spool *wells);

/* Nothing is drawn if nothing was added. */
bool curve_picture_draw(CurvePicture *picture, const char *path);
void curve_picture_free(CurvePicture *picture);
