/* The function that every method fits: a potential U(φ) and D(φ) = 1/Z, as Chebyshev series.
 * The propagator at the smallest momentum is then 1/(U″ + k̂² D). */
#pragma once

#include <stdbool.h>

enum { MAX_TERMS = 40, MAX_PARAMETERS = 2 * MAX_TERMS };

/* What a model gives at one φ: U, its derivatives by their order, D and 1/g_min. */
enum { MAX_DERIVATIVE = 6, AT_D, AT_INVERSE_G, AT_COUNT };

typedef struct {
    double centre, half_width;
    bool even; /* centred on 0, with even powers only */
    /* If positive, an even model is a φ² + φ⁴ P(t), with P a polynomial in t = φ²/(φ² + pole). */
    double pole;
    double momentum_squared;
    int terms, wave_terms;            /* of U, whose constant is left out, and of D */
    double parameter[MAX_PARAMETERS]; /* those of U first */
} Model;

/* The model is linear: its value of kind k is Σ row[k][j] · parameter[j]. */
typedef struct {
    double row[AT_COUNT][MAX_PARAMETERS];
} Basis;

int model_parameters(const Model *model);
bool model_has_sixth_power(const Model *model);
void model_basis(const Model *model, double phi, Basis *basis);

typedef struct {
    double at[AT_COUNT];
} ModelValues;

ModelValues model_apply(const Model *model, const Basis *basis);
ModelValues model_values(const Model *model, double phi);
