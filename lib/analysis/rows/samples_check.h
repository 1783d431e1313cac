/* Tables that read well, and yet cannot mean what they were read as. */
#pragma once

#include "analysis/rows/samples.h"

#define REPEAT_ADVICE "give each file once, and different runs different seeds"

/* Fails if `columns`, which told the ensembles apart, look like measurements. */
bool check_grouping(const SampleSet *set, const char *columns);

/* For a table with no names: fails, or warns, if the series seem to run along the lines. */
bool check_orientation(const Samples *samples);

/* Weights that the user has named may see the signs of the field, and so may any others under which
 * the cluster estimators disagree with the plain values. Those then take their place. */
void check_cluster_estimators(Samples *samples, bool has_users_weights, Notes *notes);

/* Fails if a stretch of rows occurs twice, which would make the errors too small. */
bool check_repeats(const Samples *samples);
