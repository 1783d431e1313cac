/* From the constraint potential to the Legendre one: exp W(J) = ∫ dφ̄ exp(−V [Ũ(φ̄) − J φ̄]). */
#pragma once

#include "potential/model/problem.h"

/* The choices that the data cannot settle. Results are compared between them. */
typedef enum {
    VARIANT_BEST,
    VARIANT_CUBIC_TAILS, /* beyond the data, in place of Ũ's quartic about their edge */
    VARIANT_SEXTIC_TAILS,
    VARIANT_WALL,      /* where an outer tail stops being convex, as noise can make it */
    VARIANT_SLOW_FALL, /* of the slope towards the barrier, beyond its peak */
    VARIANT_FAST_FALL,
    VARIANT_CLASSICAL_SLOPE, /* bent to meet the data: it spares their edge's noisy derivatives */
    VARIANT_CUT_AT_ZERO,     /* the well reaches to φ̄ = 0, not to WELL_CUT of its minimum */
    VARIANT_CUT_AT_HALF,
    VARIANT_FINER_GRID /* which shows the rounding */
} Variant;

#define WELL_CUT 0.25

/* That cut, or the ridge if a central well lies beyond it. */
double laplace_cut(const Theory *theory, double well);

/* Where the integral is sampled. It stays put while a model is varied within its errors. */
typedef struct {
    double volume, low, high; /* the last two bound the data */
    double minimum;           /* of the well; 0 in the symmetric phase */
    double first, step;
    int points;
} Grid;

/* `well` is the minimum of the one well to keep to, or 0 for all. Fails, quietly, if the potential
 * does not rise at the data's edges, since nothing then bounds the integral. */
bool laplace_grid(const Problem *problem, const Model *model, double well, Variant variant,
                  Grid *grid);

/* Ũ and the constrained g_min at the grid's points. */
typedef struct {
    Grid grid;
    double *potential, *g_min;
} Tabulated;

Tabulated laplace_tabulate(const Grid *grid, const Model *model, Variant variant);
void tabulated_free(Tabulated *table);

/* The range of φ̄ that has a weight worth measuring, at J = 0. */
Range laplace_reach(const Grid *grid, const Model *model);

/* The ensemble at one source: W/V, ⟨φ̄⟩, ⟨g_min⟩ and the central moments of φ̄. */
typedef struct {
    double w, mean, g_min, moment[MAX_DERIVATIVE + 1];
} Moments;

Moments laplace_moments(const Tabulated *table, double source);

/* The Legendre potential where its slope is `source`; *phi gets the place. */
ModelValues laplace_values(const Tabulated *table, double source, double *phi);

/* The slope at `phi`, or nan if the weight there would lie beyond the data. */
double laplace_source(const Tabulated *table, double phi);
