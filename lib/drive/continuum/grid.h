/* The sources at which a curve is measured, or for the constraint potential the fields. */
#pragma once

#include "drive/continuum/scales.h"

enum { CURVE_STEPS = 16 };

/* With NO_GRID only the minimum is measured. */
typedef enum { NO_GRID, GRID_OF_SOURCES, GRID_OF_FIELDS } GridKind;

/* It has a node at 0, and CURVE_STEPS more. */
typedef struct {
    GridKind kind;
    /* The first step; and the rate at which the later ones grow, as a hyperbolic cosine. */
    double step, growth;
} Grid;

static inline bool grid_is_curve(const Grid *grid)
{
    return grid->kind != NO_GRID;
}

static inline bool grid_is_constrained(const Grid *grid)
{
    return grid->kind == GRID_OF_FIELDS;
}

/* The place of a node, in units of the first step; and the node nearest to such a place. */
double grid_place(const Grid *grid, int node);
int grid_node(const Grid *grid, double place);

/* These take the centred field about as far as `reach`. If that is 0, they go to where the quartic
 * term dominates. The sources go at least up to `least_source`. */
Grid grid_of_sources(const Scales *scales, double reach, double least_source);
Grid grid_of_fields(const Scales *scales, double reach);
