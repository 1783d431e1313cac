/* The row that `average` and `reweight` write for an ensemble. */
#pragma once

#include "analysis/estimates/field_averages.h"

/* Puts the cells from `n` on, and warns of whatever makes them doubtful. Returns how the rows that
 * it averaged lie in the wells. */
Well averages_put(TableWriter *table, Samples *samples, const Averaging *averaging);

typedef enum { ROWS_OF_ENSEMBLES, ROWS_OF_DISTANCES, ROWS_OF_MOMENTA } AverageRows;
#define AVERAGE_ROWS_NAMES "ensembles|correlator|propagator"

/* Writes the rows of each ensemble, in the phase of its theory. */
bool averages_write(TableWriter *table, SampleSet *set, Averaging averaging, AverageRows rows);
