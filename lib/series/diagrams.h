/* The lattice sums of two-loop perturbation theory, with the propagator G = 1/(k̂² + M²). */
#pragma once

#include "lattice/action.h"
#include "series/power.h"

typedef struct {
    Lattice lattice;
    bool without_zero_mode; /* for the constraint potential */
    double *momentum_squared;
} Modes;

/* What the sums need at most, for each site. */
enum { DIAGRAM_BYTES_PER_SITE = 128 }; /* and twice that with several components */

Modes modes_create(const Lattice *lattice, bool without_zero_mode);
void modes_free(Modes *modes);

/* Whether every mode is stable at this M², so that the sums are real. */
bool modes_are_stable(const Modes *modes, double mass_squared);

/* As series in a change of M². */
typedef struct {
    Series log_determinant; /* Σ_k ln(k̂² + M²)/V */
    Series tadpole;         /* G(0) */
    Series sunset;          /* Σ_x G(x)³ */
} VacuumSums;

VacuumSums vacuum_sums(const Modes *modes, double mass_squared, int order);

/* Σ_x H(x) G(x)², where the squared masses of H and G are series in one variable. */
Series mixed_sunset(const Modes *modes, Series of_h, Series of_g);

/* Of Σ_x H(x) G(x) exp(ikx): its change from k = 0 to the smallest momentum, over k̂². */
double bubble_slope(const Modes *modes, double of_h, double of_g);

/* The terms of 1/Z = [Γ₂(k) − Γ₂(0)]/k̂² on a uniform background, and the first one's slope. With
 * several components the background must be 0. */
typedef struct {
    double one_loop, one_loop_slope, two_loop;
} InverseZTerms;

InverseZTerms inverse_z_terms(const Modes *modes, double mass_squared, const SitePotential *V,
                              double phi);
