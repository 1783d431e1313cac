/* One lattice of a continuum limit, and what has been measured on it. */
#pragma once

#include "continuum/matching.h"
#include "drive/auto/rounds.h"
#include "drive/continuum/scales.h"

enum { CURVE_STEPS = 16 };

typedef struct {
    const ContinuumJob *job;
    const Scales *scales;
    double source_step; /* for a curve, which has a row for each multiple up to CURVE_STEPS; or 0 */
    Matching matching;
    Ensemble bare;
    Campaign *campaign;
    Quantities rows[CURVE_STEPS + 1]; /* of the centred theory, in physical units */
    bool pole_is_bound;               /* m_pole is only an upper bound */
    Doubts doubts;                    /* of those rows */
    double work, spent;               /* behind those rows, and in all of this call */
    Text pipe, messages, warnings;    /* that gives the rows; and what came with them */
} Probe;

/* The first three members must be set. */
bool probe_start(Probe *probe, double length, int extent);
void probe_free(Probe *probe);

int probe_rows(const Probe *probe);

/* The result by which its runs are steered: the job's, or the field at a curve's last source. */
Estimate probe_guide(const Probe *probe);
const char *probe_guide_column(const Probe *probe);

/* Whether its last runs were too short to trust. */
bool probe_is_unsettled(const Probe *probe);

/* The guide is wanted to a relative error of `precision` now, and of `last_precision` in the end.
 * `size` is its rough value. */
typedef struct {
    double precision, last_precision, size, budget;
} ProbeGoal;

/* Quietly false if a request to stop has left it without new rows. */
bool probe_measure(Probe *probe, ProbeGoal goal);
