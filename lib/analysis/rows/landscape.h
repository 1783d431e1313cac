/* A table of V Ũ with its errors, and the wells in it. Rows, histograms, measured slopes and fits
 * all give one, so that wells, their weights and their barriers are found in one way. */
#pragma once

#include <stdbool.h>

#include "base/estimate.h"

typedef struct {
    int count;
    /* Rising, in equal steps wherever there are data. */
    double *phi;
    /* V Ũ, up to a constant; infinite where there are no data. */
    double *action;
    /* A histogram has an independent error at each point. */
    double *error;
    /* The errors of a fit move all points together, in this many independent directions. */
    int directions;
    double *shifts;
    /* Of a histogram; otherwise infinite. */
    double rows;
} Landscape;

/* It starts flat, and without errors. */
Landscape landscape_create(int count, int directions);
void landscape_free(Landscape *landscape);

/* The action's shift at a point, in each direction. */
double *landscape_shifts(const Landscape *landscape, int point);

/* Of a landscape in |φ̄|, that on both sides of 0, less `tilt` times φ̄. */
Landscape landscape_tilted(const Landscape *radial, double tilt);

int landscape_lowest(const Landscape *landscape);
Estimate landscape_rise(const Landscape *landscape, int from, int to);

/* The points from `first` to `last`. Two wells share the ridge between them. */
typedef struct {
    int first, last;
} Stretch;

Stretch landscape_whole(const Landscape *landscape);
int landscape_lowest_in(const Landscape *landscape, Stretch stretch);

/* The points about one at which the action has risen by less than this. */
Stretch landscape_about(const Landscape *landscape, int point, double rise);

/* Of the weight exp(−action): the share that a stretch has, and φ̄'s distribution within it. */
Estimate landscape_weight(const Landscape *landscape, Stretch stretch);
Spread landscape_spread(const Landscape *landscape, Stretch stretch);

enum { MAX_WELLS = 8, NO_RIDGE = -1 };

typedef struct {
    Stretch stretch;
    int bottom;
    /* The lower of the ridges towards the neighbouring wells; NO_RIDGE if the data reach none. */
    int way_out;
    /* The data end while the action still falls, so that `bottom` is no minimum. */
    bool is_open;
} Basin;

/* By rising φ̄. Those beyond MAX_WELLS are left out. */
typedef struct {
    int count;
    Basin basin[MAX_WELLS];
} Basins;

/* A dip counts as a well only if its barrier is clearly more than its error. */
Basins landscape_basins(const Landscape *landscape);
