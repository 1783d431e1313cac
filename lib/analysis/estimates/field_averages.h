/* What `average` derives where the rows are measurements of the field. */
#pragma once

#include "analysis/estimates/direct.h"
#include "analysis/rows/wells.h"
#include "io/tables/table_writer.h"

typedef struct {
    bool plain;
    Phase asked;        /* as the user gave it */
    Phase phase;        /* of the theory; PHASE_AUTO if no ensemble has both signs to tell by */
    bool is_reweighted; /* the rows were sampled at other couplings; both wells then count */
    bool with_ess, without_masses, seeks_false_vacuum;
} Averaging;

typedef struct {
    bool constrained;
    Well well;
    Direct direct;                       /* of the well, if the rows keep to one */
    double cut_shift[DIRECT_QUANTITIES]; /* on cutting that well half-way to its middle */
    Estimate chi_all, xi_all, chi_abs;   /* of all rows as they were sampled */
    bool is_stuck, overlaps_little;      /* and that has been warned of */
} FieldAverages;

/* In the broken phase this reflects or drops the rows of the other well. */
FieldAverages field_averages(Notes *notes, Samples *samples, const Averaging *averaging);
void field_averages_free(FieldAverages *field);

/* Of the rows as they are, without any warning. */
FieldAverages field_averages_as_given(const Samples *samples, bool one_well);

/* An observable or a DirectQuantity, with an error that counts the cut. */
Estimate field_averages_quantity(const FieldAverages *field, int index);

/* A column's plain mean, or a better estimate if it is one of measure's. */
Estimate field_averages_refine(const FieldAverages *field, const char *name, Estimate mean);

void field_averages_put(TableWriter *table, const FieldAverages *field);

/* The columns that mean the same in either phase, and the others that come last. */
void field_averages_put_all(TableWriter *table, const FieldAverages *field);

/* For several components. */
void field_averages_put_transverse(TableWriter *table, const FieldAverages *field);

/* g_low, its momentum and its correlations, for rows that have the correlator. */
void field_averages_put_low_modes(TableWriter *table, const FieldAverages *field);
