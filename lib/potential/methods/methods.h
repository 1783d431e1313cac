/* The methods of fit-ep. Each reads a whole table, and writes rows for every theory in it. */
#pragma once

#include "io/tables/table_writer.h"
#include "potential/transform/readout.h"

#define METHOD_NAMES "vsm|cep1|cep2|joint"

typedef struct {
    const char *method;
    Phase phase;
    int terms;   /* 0 to let the data decide */
    int explain; /* a Result, or -1 */
    bool no_anchor, curve;
    double z, at; /* nan unless given */
    TableReader *input;
    TableWriter *output;
    Notes *notes;
} FitJob;

typedef bool Method(const FitJob *job);
Method method_vsm, method_cep1, method_cep2, method_joint;

/* An array of structs that each have an Ensemble. */
typedef struct {
    void *first;
    size_t count, size, ensemble_offset;
} Items;
#define ITEMS(list, Type)                                                                          \
    ((Items){(list).items, (list).count, sizeof(Type), offsetof(Type, ensemble)})

/* Calls `fit` on the items of each theory, which it brings together, in their order of appearance.
 */
typedef bool TheoryFit(const FitJob *job, void *items, size_t count);
bool method_each_theory(const FitJob *job, Items items, TheoryFit *fit);

/* The same for the points that it reads. */
bool method_each_theory_of_points(const FitJob *job, bool constrained, TheoryFit *fit);

/* Fits, warns of whatever is doubtful, and writes a row, or a curve, for each potential.
 * `systematics` may be NULL. */
bool method_report(const FitJob *job, const Problem *problem, const Systematics *systematics);
