/* What the warnings about a result bear on. The column `doubts` lists these, for scripts. */
#pragma once

#include "base/text.h"

/* Each is a bit, so that a set of them is their union. */
typedef enum {
    DOUBT_RESULTS = 1 << 0, /* any number of the row */
    DOUBT_Z = 1 << 1,       /* and the columns that are formed with it */
    DOUBT_M_POLE = 1 << 2,
    DOUBT_CUT = 1 << 3,      /* of the well, which the errors count */
    DOUBT_WELLS = 1 << 4,    /* the row is sound, but another well is deeper */
    DOUBT_PRECISION = 1 << 5 /* the errors are sound, but larger than was asked for */
} Doubts;

#define DOUBTS_COLUMN "doubts"

/* Appends "none", or names joined by +. */
void doubts_print(Doubts doubts, Text *cell);

/* A name that is not known counts as DOUBT_RESULTS. */
Doubts doubts_parse(const char *cell);
