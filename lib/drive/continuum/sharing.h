/* Shares work between the lattices of a ladder, for the least error of their limit. */
#pragma once

#include "drive/continuum/ladder.h"

typedef struct {
    double spacing;
    double unit_variance; /* its result's error squared, times the work */
    double has, wants;    /* work */
} Share;

typedef struct {
    Share shares[RUNGS];
    Form form;
    Prior prior;
    bool starts_anew;   /* more work on a lattice cannot build on what it has */
    double error, work; /* of the limit with what is wanted; and the further work that this takes */
} Sharing;

/* Raises what the lattices want until the limit has this error, or the work reaches `most`. */
void sharing_plan(Sharing *sharing, double error, double most);

/* The same ladder without its coarsest lattice, and with one that is finer by `step`. */
Sharing sharing_descended(const Sharing *sharing, double step, int dimensions);
