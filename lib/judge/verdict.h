/* From the tests, and from whether their errors can be trusted, to a verdict and its reasons. */
#pragma once

#include "analysis/checks/model_weights.h"
#include "judge/comparison.h"

typedef enum { VERDICT_PASS, VERDICT_FAIL, VERDICT_UNDECIDED } Outcome;

typedef struct {
    Outcome outcome;
    Text sentence;
} Verdict;

/* `model` is NULL if the samples came without one. Faults of the runs also go to `notes`. */
Verdict verdict_reach(const Draws *samples, const Draws *reference, const Comparison *comparison,
                      const ModelWeights *model, Notes *notes);

const char *outcome_name(Outcome outcome);
