/* Brings the chains from their start to equilibrium, and tunes the update on the way. Only counts
 * and exact arithmetic steer it, so the outcome is the same on every machine. */
#pragma once

#include "base/notes.h"
#include "base/progress.h"
#include "sample/chains/history.h"
#include "sample/chains/tuner.h"

/* Returns the trajectories run. It gives up early if a signal asks for a stop. */
uint64_t thermalise(Sampler *sampler, const Schedule *schedule, const Progress *progress,
                    Notes *notes);

/* A thermalisation under way, as an update's `adapt` and `trial` see it. */
struct Thermalisation {
    Sampler *sampler;
    Schedule schedule;
    const Progress *progress;
    uint64_t done;        /* trajectories */
    const Update *first;  /* that the sampler began with */
    StageSummary summary; /* of the last stage */
};

/* Both run on to trajectory `end`. The first tunes what the schedule leaves open, and sets the
 * summary. The second only counts the Metropolis tests. */
void thermalise_stage(Thermalisation *state, uint64_t end);
ChainRecord thermalise_untuned(Thermalisation *state, uint64_t end);
