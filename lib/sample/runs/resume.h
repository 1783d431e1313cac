/* Continuing a stream file. Nothing is written to it until all of it has been checked. */
#pragma once

#include "sample/runs/generator_options.h"

/* Rises with anything that alters the configurations drawn from a given state. */
enum { SAMPLER_REVISION = 5 };

/* How far one ensemble has got. */
typedef struct {
    StreamHeader header; /* of its last segment */
    uint64_t frames;
    /* Where the frames of the last two rounds are: frame k at index k mod (2 chains). */
    uint64_t *offsets;
} Checkpoint;

typedef struct {
    Checkpoint *items;
    size_t count;
    char *command;        /* as last recorded; the options point into it */
    uint64_t whole_size;  /* of the file without a torn tail */
    bool unfinished;      /* its last segment has no end marker */
    uint64_t last_frames; /* in that segment */
} Checkpoints;

/* Locks and reads the file, and takes from its command the options that were not given. */
bool resume_open(Checkpoints *saved, Command *command, const GeneratorOptions *options,
                 Output *output);

/* Checks that the file holds only what was asked for, then mends its end. */
bool resume_prepare(const Checkpoints *saved, const GeneratorOptions *options,
                    const EnsembleList *ensembles, Output *output, Notes *notes);

const Checkpoint *resume_find(const Checkpoints *saved, const Ensemble *ensemble);

/* Gives their chains the frames from `first` up to `end`, which lie in the last two rounds. */
bool resume_load(const Checkpoint *saved, const Output *file, uint64_t first, uint64_t end,
                 Sampler *sampler);

void resume_free(Checkpoints *saved);
