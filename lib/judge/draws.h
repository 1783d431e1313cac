/* The measured configurations of a stream of one ensemble. A field that occurs again, because a
 * proposal was rejected or the samples were resampled or augmented, makes one row, whose weight
 * counts the copies. So the errors count each field once, wherever its copies lie. */
#pragma once

#include "analysis/rows/samples.h"
#include "io/files/spool.h"
#include "io/streams/stream_reader.h"
#include "judge/directions.h"
#include "judge/patterns.h"
#include "judge/spectrum.h"

typedef struct {
    /* One row for each distinct field: measure's observables, the patterns, then prop_0, ... */
    SampleSet distinct;
    int observables;            /* as many as the field has */
    size_t total;               /* of the frames */
    double *copies;             /* of each row */
    double *log_w;              /* of each row, as the stream has it; or 0 */
    bool has_model, is_reverse; /* w is exp(−S)/q; and the action drew the fields, not the model */
    Spectrum spectrum;
    size_t directions;
    Spool powers;  /* the spectrum of each frame, and then its directions */
    size_t *frame; /* of each row, in that spool */
} Draws;

bool draws_read(StreamReader *stream, Draws *draws);
void draws_free(Draws *draws);

/* `count` of those numbers from `first` on, as features. */
bool draws_bin_modes(Draws *draws, size_t first, int count, Binned *binned);
