/* The function that every method fits: a potential U(φ) and 1/Z(φ), as Chebyshev series or splines.
 * The propagator at the smallest momentum is then g_min = 1/(U″ + k̂²/Z). */
#pragma once

#include "potential/model/spline.h"

enum { MAX_TERMS = 40, MAX_PARAMETERS = 2 * MAX_TERMS };

/* What a model gives at one φ: U, its derivatives by their order, 1/Z and 1/g_min. A control
 * variate measures AT_ZERO. */
typedef enum {
    AT_U,
    AT_U1,
    AT_U2,
    AT_U3,
    AT_U4,
    AT_U5,
    AT_U6,
    AT_U7,
    AT_U8,
    AT_INVERSE_Z,
    AT_INVERSE_G,
    AT_ZERO,
    AT_COUNT
} ModelQuantity;
enum { MAX_DERIVATIVE = AT_U8 };

typedef struct {
    double centre, half_width;
    bool even; /* centred on 0, with even powers only */
    /* If positive, an even model is a φ² + φ⁴ P(t), with P a polynomial in t = φ²/(φ² + pole). */
    double pole;
    const KnotSpacing *knots; /* if it is a spline, which is even and has no Z; else NULL */
    double momentum_squared;
    int terms, z_terms;               /* of U, whose constant is left out, and of 1/Z */
    double parameter[MAX_PARAMETERS]; /* those of U first */
    bool is_mirrored;                 /* a polynomial in |φ| */
} Model;

/* The model is linear: its value of kind k is Σ row[k][j] · parameter[j]. */
typedef struct {
    double row[AT_COUNT][MAX_PARAMETERS];
} Basis;

int model_parameters(const Model *model);
bool model_has_power(const Model *model, int power);

/* The terms that a polynomial of this kind needs to reach a power. */
int model_terms_for(const Model *model, int power);
void model_basis(const Model *model, double phi, Basis *basis);

typedef struct {
    double at[AT_COUNT];
} ModelValues;

ModelValues model_apply(const Model *model, const Basis *basis);
ModelValues model_values(const Model *model, double phi);
