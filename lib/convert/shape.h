/* Which axes of an array count configurations, which are the lattice, and which has the components.
 */
#pragma once

#include "convert/npy.h"

typedef enum { AXIS_AUTO = -1, AXIS_FIRST, AXIS_LAST } AxisPlace;

/* What the user has said of an array. */
typedef struct {
    /* Without dimensions, or 0, if it was not given. */
    Lattice size;
    int components;
    AxisPlace sample_axis, component_axis;
} ShapeHints;

typedef struct {
    Lattice extents;        /* as the array has them, which may be flat */
    uint64_t chains, draws; /* the first is 1 unless an axis gives it */
    int components;
    bool samples_last;
    /* Among the axes of one sample. A complex item holds both its components. */
    bool components_last;
    /* One axis has the components and the sites together. */
    bool is_flat;
} Shape;

/* Warns if another reading is as likely. */
bool shape_find(const NpyHeader *array, const ShapeHints *hints, Shape *shape);

/* Reads a later batch as the first was read. Quietly false unless only the draws differ. */
bool shape_continue(const NpyHeader *array, const Shape *first, Shape *shape);
