/* The row that `average` and `reweight` write for an ensemble. */
#pragma once

#include "analysis/estimates/field_averages.h"

/* Puts the cells from `n` on, and warns of whatever makes them doubtful. Returns how the rows that
 * it averaged lie in the wells. */
Well averages_put(TableWriter *table, Samples *samples, const Averaging *averaging);

/* Writes a row for each ensemble, in the phase of its theory. */
bool averages_write(TableWriter *table, SampleSet *set, bool plain, Phase asked);
