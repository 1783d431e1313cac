/* What a model's normalised density q says of Z. With w = exp(−S)/q, the model's own samples give
 * Z = ⟨w⟩, and those of the action, in the reverse test, give 1/Z = ⟨1/w⟩. */
#pragma once

#include "analysis/rows/samples.h"

typedef struct {
    Estimate log_z;
    double ess; /* ⟨w⟩²/⟨w²⟩; in reverse 1/(⟨w⟩⟨1/w⟩), which sees the modes that the model lacks */
    bool is_uneven; /* in reverse: 1/w is too uneven for the error of log_z to be trusted */
} ModelWeights;

/* `copies` says how often each row occurred, or is NULL. */
ModelWeights model_weights_of(const Chains *chains, const double *log_w, const double *copies,
                              bool is_reverse);

/* The same for rows with the column log_q, with a warning where one is due. */
bool model_weights_apply(const Samples *samples);
ModelWeights model_weights(Notes *notes, const Samples *samples);
