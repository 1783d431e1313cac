/* What a model's normalised density, the column log_q, says of Z. With w = exp(−S)/q, the model's
 * own samples give Z = ⟨w⟩, and those of the action give 1/Z = ⟨1/w⟩. */
#pragma once

#include "analysis/samples.h"

typedef struct {
    Estimate log_z;
    double
        ess; /* for samples of the action 1/(⟨w⟩⟨1/w⟩), which sees the modes that the model lacks */
} ModelWeights;

bool model_weights_apply(const Samples *samples);
ModelWeights model_weights(Notes *notes, const Samples *samples);
