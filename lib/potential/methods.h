/* The methods of fit-ep. Each reads a whole table, and writes rows for every theory in it. */
#pragma once

#include "io/table_writer.h"
#include "potential/fit.h"

#define METHOD_NAMES "vsm|cep1|cep2|joint"
#define VSM_PIPE "hmc-gen --source LIST | measure | average | fit-ep --method vsm"
#define CEP1_PIPE "hmc-gen | measure | histogram | fit-ep --method cep1"
#define CEP2_PIPE "constrain-gen | measure | average | fit-ep --method cep2"
#define JOINT_PIPE "hmc-gen | measure | fit-ep --method joint"

typedef struct {
    const char *method;
    Phase phase;
    int terms; /* 0 to let the data decide */
    bool no_anchor, curve;
    double z, at; /* nan unless given */
    TableReader *input;
    TableWriter *output;
    Notes *notes;
} FitJob;

typedef bool Method(const FitJob *job);
Method method_vsm, method_cep1, method_cep2, method_joint;

/* Calls `fit` on the items of each theory, which it brings together, in the order that they first
 * appear. An item is `size` bytes, and begins with its Ensemble. */
typedef bool TheoryFit(const FitJob *job, void *items, size_t count);
bool method_each_theory(const FitJob *job, void *items, size_t count, size_t size, TheoryFit *fit);

/* Fits, warns of whatever is doubtful, and writes a row, or a curve, for each potential.
 * `inspect`, if not NULL, sees the chosen model. */
bool method_report(const FitJob *job, const Problem *problem,
                   void inspect(Notes *notes, const void *data, const Model *model));
