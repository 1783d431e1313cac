/* One lattice of a continuum limit, and what has been measured on it. */
#pragma once

#include "continuum/matching.h"
#include "drive/auto/campaign.h"
#include "drive/continuum/scales.h"
#include "drive/integration.h"

enum { CURVE_STEPS = 16 };

typedef struct {
    const ContinuumJob *job;
    const Scales *scales;
    /* For a curve, which has a row for each multiple up to CURVE_STEPS; or 0. */
    double source_step;
    Matching matching;
    Ensemble bare;

    /* Once it has begun it has one of these two, and its study. */
    Campaign *campaign;
    Integration *integration;
    Study study;
    Assessment assessment;

    /* Of the centred theory, in physical units. */
    Quantities rows[CURVE_STEPS + 1];
    bool pole_is_bound;
    Doubts doubts;
    Text warnings;
} Rung;

/* Finds the lattice's couplings. The first three members must be set. */
bool rung_place(Rung *rung, double length, int extent);
void rung_free(Rung *rung);

/* The work of its shortest runs. */
double rung_least_work(const Rung *rung);

/* Orders a first round, of no more than this work if it can. The guide is to have about this error
 * in the end. */
bool rung_begin(Rung *rung, double first_work, double error);
bool rung_is_resumed(const Rung *rung);

/* Takes the rows from its runs so far. */
bool rung_assess(Rung *rung);

int rung_rows(const Rung *rung);

/* The result by which its runs are steered: the job's, or the field at a curve's last source. */
Estimate rung_guide(const Rung *rung);
const char *rung_guide_column(const Rung *rung);

/* The configurations behind its rows. */
double rung_configs(const Rung *rung);

/* Appends a pipe that gives its rows. */
void rung_describe(const Rung *rung, Text *pipe);

/* Adds the messages of its stages, and gives the warnings of an integration. */
void rung_collect_messages(const Rung *rung, Text *messages);
