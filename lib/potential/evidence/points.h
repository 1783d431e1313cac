/* The rows of `average` as points on a potential: what vsm and cep2 fit. */
#pragma once

#include "io/tables/row_labels.h"
#include "potential/model/problem.h"

/* A point's measurements. The first is φ̄ at a given source, or U1 at a given φ̄. */
enum {
    POINT_FIRST,
    POINT_U2,
    POINT_U3,
    POINT_U4,
    POINT_G_MIN,
    POINT_G_LOW,
    POINT_G_ACROSS,
    POINT_VALUES
};

typedef struct {
    Ensemble ensemble;
    Estimate value[POINT_VALUES]; /* nan where it is missing */
    double correlation[POINT_VALUES][POINT_VALUES];
    double low_momentum_squared;       /* of g_low */
    double rows, tau, well, tunnelled; /* nan if the table does not say */
    Spread radius;                     /* of several components at a source; likewise */
    double seed;                       /* 0 if it does not */
    RowLabels labels;
} Point;

/* The points of one theory, by rising φ̄ once they are mirrored to φ̄ ≥ 0. */
typedef struct Points {
    Point *items;
    size_t count;
    /* Beside constrained points, those at a source, which the Laplace transform predicts. */
    const Point *sourced;
    size_t sourced_count;
} Points;

double point_phibar(const Point *point);
double point_slope(const Point *point);
bool point_has(const Point *point, int value);
void point_drop(Point *point, int value);

/* In a short run a noisy high cumulant and its error stray together, which biases a weighted fit.
 * This drops U3 and U4 from such a point. */
void point_drop_unreliable(Point *point);

/* Why a point at a source is no average in this phase, or NULL. */
const char *point_mismatch(const Point *point, Phase phase);

/* Moves the points that suit the phase to the front, warns of the others, and returns their count.
 */
size_t points_keep_suitable(Notes *notes, Point *items, size_t count, Phase phase);

/* Reads all of a table. Constrained rows are refused unless they are wanted. */
bool points_read(TableReader *table, bool constrained, Points *points);
void points_free(Points *points);

/* Mirrors and sorts them, in place, with the constrained ones first. */
Points points_arrange(Point *items, size_t count);

/* Their slopes, to be freed. */
Slope *points_slopes(const Points *points);

/* The least-squares problem of these points, which must outlive it. */
Problem points_problem(const Points *points, Phase phase, bool even);
