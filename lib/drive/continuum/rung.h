/* One lattice of a continuum limit, and what has been measured on it. */
#pragma once

#include "drive/auto/campaign.h"
#include "drive/continuum/energy.h"
#include "drive/continuum/grid.h"

typedef struct {
    const ContinuumJob *job;
    const Scales *scales;
    /* A curve has a row for each of its nodes. */
    Grid grid;
    Matching matching;
    Ensemble bare;
    /* As in a RunKind. */
    double start;
    /* Its extent in time is the inverse of the temperature. */
    bool is_thermal;

    /* Once it has begun it has one of these two, and its study. */
    Campaign *campaign;
    Energy *energy;
    Study study;
    Assessment assessment;

    /* Of the centred theory, in physical units. */
    Quantities rows[CURVE_STEPS + 1];
    bool pole_is_bound;
    /* Its runs have left the false vacuum, so that it has no rows. */
    bool has_decayed;
    Doubts doubts;
    Text warnings;
} Rung;

/* Finds the lattice's couplings. The first three members must be set. */
bool rung_place(Rung *rung, double length, int slices);
void rung_free(Rung *rung);

/* The work of its shortest runs. */
double rung_least_work(const Rung *rung);

/* Orders a first round, of no more than this work if it can. The guide is to have about this error
 * in the end. */
bool rung_begin(Rung *rung, double first_work, double error);
bool rung_is_resumed(const Rung *rung);

/* Takes the rows from its runs so far. It fails without a message if they have decayed. */
bool rung_assess(Rung *rung);

int rung_rows(const Rung *rung);

/* The ensemble of one of them. */
Ensemble rung_ensemble(const Rung *rung, int row);

/* The result by which its runs are steered: the job's, or what is measured at a curve's last node.
 */
int rung_guide_quantity(const Rung *rung);
Estimate rung_guide(const Rung *rung);
const char *rung_guide_column(const Rung *rung);

/* The configurations behind its rows. */
double rung_configs(const Rung *rung);

/* Appends a pipe that gives its rows. */
void rung_describe(const Rung *rung, Text *pipe);

/* Adds the messages of its stages, and gives the warnings of an integration. */
void rung_collect_messages(const Rung *rung, Text *messages);
