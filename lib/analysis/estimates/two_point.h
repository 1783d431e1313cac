/* The two-point function along an axis, from `measure --correlator` or `--propagator`. */
#pragma once

#include "analysis/rows/samples.h"
#include "io/tables/table_writer.h"

typedef struct {
    const Lattice *lattice;
    int axis, extent; /* the first may be LONGEST_AXES */
    int phibar;       /* a column */
    int *column;      /* for 0 .. extent/2; NULL if the rows lack any of them */
} TwoPoint;

/* `prefix` is CORRELATOR_PREFIX or PROPAGATOR_PREFIX. */
TwoPoint two_point_find(const Samples *samples, const char *prefix);
void two_point_free(TwoPoint *function);

/* The correlator at a distance without its disconnected part, from the means of all columns. */
double two_point_connected(const TwoPoint *correlator, const double *means, int distance);

/* Writes a row for each momentum. */
bool propagator_write(TableWriter *table, const Samples *samples, const Binned *columns);

/* Puts the column `axis`. */
void two_point_put_axis(TableWriter *table, const TwoPoint *function);
