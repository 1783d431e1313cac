/* S = Σ [½ Σ_μ (φ(n+μ) − φ(n))² + (m²/2) φ² + (λ/24) φ⁴ − J φ], at fixed φ̄ if constrained. */
#pragma once

#include <math.h>

#include "lattice/lattice.h"

/* A parameter that a table did not give is nan. */
typedef struct {
    Lattice lattice;
    double m2, lambda;
} Theory;

typedef struct {
    Theory theory;
    double source;
    double constraint; /* nan if φ̄ is free */
} Ensemble;

/* For messages: "20x20 m2=0.1 lambda=0.1", or "the input" if nothing is known. */
typedef struct {
    char text[256];
} Label;

/* Appends the prefix and the value, unless that is nan. */
void label_add(Label *label, const char *prefix, double value);

Label theory_label(const Theory *theory);
Label ensemble_label(const Ensemble *ensemble);
bool theory_equal(const Theory *a, const Theory *b);
bool ensemble_equal(const Ensemble *a, const Ensemble *b);

/* Whether the lattice and both couplings are known. */
bool theory_is_known(const Theory *theory);

/* Why exp(−S) cannot be normalised, or NULL. */
const char *ensemble_defect(const Ensemble *ensemble);

bool ensemble_is_constrained(const Ensemble *ensemble);

/* The number of sites, or nan. */
double theory_volume(const Theory *theory);

/* The uniform field of least action; at J = 0 the positive one. */
double ensemble_classical_field(const Ensemble *ensemble);

/* A = m² φ̄ + (λ/6) phi3, whose mean at fixed φ̄ is Ũ′. */
double theory_mean_force(const Theory *theory, double phibar, double phi3);

/* B = m² + (λ/2) phi2, the derivative of A under a uniform shift of the field. */
double theory_mean_curvature(const Theory *theory, double phi2);

/* The renormalised quantities that follow from Z and two derivatives of a potential. */
typedef struct {
    double m_r, lambda_r, g;
} Renormalised;
Renormalised theory_renormalise(const Theory *theory, double Z, double U2, double U4);
