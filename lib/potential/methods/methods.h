/* The methods of fit-ep. Each reads a whole table, and writes rows for every theory in it. */
#pragma once

#include "io/tables/table_writer.h"
#include "potential/evidence/profile.h"
#include "potential/evidence/ripples.h"
#include "potential/solver/readout.h"

#define METHOD_NAMES "vsm|cep1|cep2|joint"
#define POTENTIAL_NAMES "both|legendre|constraint"
enum { BOTH_POTENTIALS, ONLY_LEGENDRE, ONLY_CONSTRAINT };

typedef struct {
    const char *method;
    Phase phase;
    int terms;     /* 0 to let the data decide */
    int explain;   /* a Result, or -1 */
    int potential; /* which rows to write: one of POTENTIAL_NAMES */
    bool no_anchor, curve, wells, forecasts;
    Estimate z;    /* nan unless given */
    double at;     /* likewise */
    double source; /* that tilts the wells and the curve */
    TableReader *input;
    TableWriter *output;
    Notes *notes;
} FitJob;

/* Whether it asks for more of the potential than the neighbourhood of its minimum. */
static inline bool job_leaves_well(const FitJob *job)
{
    return job->curve || job->wells || !isnan(job->at);
}

typedef bool Method(const FitJob *job);
Method method_vsm, method_cep1, method_cep2, method_joint;

/* An array of structs that each have an Ensemble and its RowLabels. */
typedef struct {
    void *first;
    size_t count, size, ensemble_offset, labels_offset;
} Items;
#define ITEMS(list, Type)                                                                          \
    ((Items){.first = (list).items,                                                                \
             .count = (list).count,                                                                \
             .size = sizeof(Type),                                                                 \
             .ensemble_offset = offsetof(Type, ensemble),                                          \
             .labels_offset = offsetof(Type, labels)})

/* Calls `fit` on the items of each theory, which it brings together, in their order of appearance.
 */
typedef bool TheoryFit(const FitJob *job, void *items, size_t count);
bool method_each_theory(const FitJob *job, Items items, TheoryFit *fit);

/* The same for the points that it reads. */
bool method_each_theory_of_points(const FitJob *job, bool constrained, TheoryFit *fit);

/* What a method has made of one theory's data. */
typedef struct {
    Problem problem;
    /* The same data from φ̄ = 0 up, if they reach it and the problem keeps to one well; or NULL. */
    const Problem *whole;
    /* The profiles of that, or else of the problem, if weighted rows fill their range; or NULL. */
    const Profiles *dense;
    /* Unconstrained rows at J = 0, or NULL. */
    const Samples *without_source;
    /* So that nothing holds the field on the inner side of a well. */
    bool sources_only;
    /* They leave χ² no meaning. */
    Ripples ripples;
} Analysis;

/* Fits, warns of whatever is doubtful, and writes a row, or a curve, for each potential. */
bool method_report(const FitJob *job, Analysis analysis);

/* Whether the Legendre row that is asked for can come from the cumulants of φ̄, without a fit. */
bool method_has_cumulants(const FitJob *job, const Analysis *analysis);

/* Writes that row, after a constraint row of nan. */
bool method_report_without_fit(const FitJob *job, const Analysis *analysis);

/* What method_report does for --wells. */
bool method_report_wells(const FitJob *job, const Analysis *analysis);
