/* Which axes of an array count configurations, and which are the lattice. */
#pragma once

#include "convert/npy.h"

typedef enum { SAMPLES_AUTO = -1, SAMPLES_FIRST, SAMPLES_LAST } SampleAxis;

typedef struct {
    Lattice extents;        /* as the array has them, which may be flat */
    uint64_t chains, draws; /* the first is 1 unless an axis gives it */
    bool samples_last;
} Shape;

/* `size` has no dimensions if it was not given. Warns if another reading is as likely. */
bool shape_find(const NpyHeader *array, const Lattice *size, SampleAxis axis, Shape *shape);

/* Reads a later batch as the first was read. Quietly false unless only the draws differ. */
bool shape_continue(const NpyHeader *array, const Shape *first, Shape *shape);
