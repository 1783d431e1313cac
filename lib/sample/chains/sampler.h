/* All the chains of one ensemble. */
#pragma once

#include "io/streams/stream.h"
#include "sample/chains/update.h"

struct Sampler {
    Ensemble ensemble;
    uint64_t seed;
    int chains;
    const Update *update;
    bool is_multicanonical;
    bool keeps_hmc; /* the user has asked for it, so variants that replace it do not suit */
    Tuning tuning;
    Bias bias;
    SimdPath path;
    Pool *pool;
    const Update *declined; /* a variant that has given the run back, or NULL */
    Layout layout;
    Block *blocks;
    int block_count;
    /* A batch of frames; a round has one of each chain. Each block's lie together, since threads
     * that write near each other slow each other down. */
    char *frames;
    int max_rounds;
};

/* Sets up a sampler whose first members, up to `pool`, are filled in. It must not move after. */
bool sampler_create(Sampler *sampler);
void sampler_free(Sampler *sampler);

/* The variant of an update, if it has one that suits this sampler; else NULL. */
const Update *sampler_variant(const Sampler *sampler, const Update *update);

/* Whether that variant wants the chains in the lanes, whatever the size. */
bool sampler_needs_lanes(const Sampler *sampler);

/* From now on the chains feel the sampler's bias. */
void sampler_apply_bias(Sampler *sampler);

void sampler_load(Sampler *sampler, int chain, const double *field);
Frame *sampler_frame(const Sampler *sampler, int round, int chain);

/* φ̄, or with several components its length. */
double sampler_bias_argument(const Sampler *sampler, const Frame *frame);

/* Runs the trajectories after number `done`, and makes a round of frames of every `every`-th. */
void sampler_run(Sampler *sampler, uint64_t done, uint64_t every, int rounds);

/* Writes the batch's frames from `first` up to `end`, counted round after round. */
bool sampler_write(const Sampler *sampler, int first, int end, Output *output);

/* The chains' records added up, with the longest rejection of any; they start afresh. */
ChainRecord sampler_take_record(Sampler *sampler);
