/* The row that `average` and `reweight` write for an ensemble. */
#pragma once

#include "analysis/wells.h"
#include "io/table_writer.h"

typedef struct {
    bool plain;
    Phase asked;        /* as the user gave it */
    Phase phase;        /* of the theory; PHASE_AUTO if no ensemble has both signs to tell by */
    bool is_reweighted; /* the rows were sampled at other couplings; both wells then count */
    bool with_ess;
} Averaging;

/* Puts the cells from `n` on, and warns of whatever makes them doubtful. Returns how the rows that
 * it averaged lie in the wells. */
Well averages_put(TableWriter *table, Samples *samples, const Averaging *averaging);

/* Writes a row for each ensemble, in the phase of its theory. */
bool averages_write(TableWriter *table, SampleSet *set, bool plain, Phase asked);
