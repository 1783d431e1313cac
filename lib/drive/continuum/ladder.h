/* Lattices of one length and several spacings, and the limits of their results. */
#pragma once

#include "drive/continuum/rung.h"
#include "stats/extrapolation.h"

enum { RUNGS = 5 };

typedef struct {
    const ContinuumJob *job;
    const Scales *scales;
    Grid grid;
    double length;
    Rung rungs[RUNGS]; /* from the coarsest */
} Ladder;

/* Replaces all the lattices. The first three members must be set. */
bool ladder_build(Ladder *ladder, double length, double coarsest_spacing);

/* Gives up the coarsest lattice for a finer one than the finest. */
bool ladder_descend(Ladder *ladder);
void ladder_free(Ladder *ladder);

/* Whether the runs of some lattice have left the false vacuum. */
bool ladder_has_decayed(const Ladder *ladder);

/* The factor by which the extent grows from one lattice to the next. */
double ladder_step(const Ladder *ladder);

/* The terms by which results approach their limits. */
Form ladder_form(const Ladder *ladder);

typedef struct {
    Estimate estimate;
    double noise, form, volume; /* the parts of its error */
    Prior prior;
    Extrapolation fit;
} ContinuumLimit;

/* Of one quantity, in one of the rungs' rows. It is nan if too few lattices have it. */
ContinuumLimit ladder_limit(const Ladder *ladder, int row, int quantity);

/* How the result that steers the runs comes to its limit. It outlives the ladder. */
typedef struct {
    const char *name;
    ContinuumLimit limit;
    double spacing[RUNGS];
    Estimate result[RUNGS];
} Approach;

Approach ladder_approach(const Ladder *ladder);

/* The finest lattice's row where it has one, and otherwise the pilot's. */
Quantities ladder_model(const Ladder *ladder, int row);

/* Appends a plain pipe that gives the same rows on each lattice, and extrapolates them freely. */
void ladder_describe(const Ladder *ladder, Text *pipe);
