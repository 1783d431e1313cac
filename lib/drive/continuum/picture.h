/* The picture of continuum-ep: U − Jφ of one theory, at one temperature or several. */
#pragma once

#include "drive/continuum/vacua.h"

typedef struct {
    Curve *curves;
    size_t count;
    /* These are drawn where there is one temperature; `name` is NULL in an approach that is not. */
    Vacua vacua;
    Approach approach;
} ContinuumPicture;

void continuum_picture_add(ContinuumPicture *picture, const Curve *curve);
void continuum_picture_free(ContinuumPicture *picture);

/* A panel for each kind of potential, with the loop expansion, and one for the extrapolation.
 * Nothing is drawn if nothing was added. */
bool continuum_picture_draw(const ContinuumPicture *picture, const char *path);
