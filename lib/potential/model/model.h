/* The function that every method fits: a potential U(r) and 1/Z(r), as Chebyshev series. The
 * propagator at the smallest momentum is then g_min = 1/(U″ + k̂²/Z). Several components have a
 * second Z, across the mean field, where it is 1/(U′/r + k̂²/Z⊥). */
#pragma once

#include <stdbool.h>

enum { MAX_TERMS = 64, MAX_PARAMETERS = 2 * MAX_TERMS };

typedef struct {
    double centre, half_width;
    /* It is then centred on 0, and has even powers only. */
    bool even;
    /* It is a polynomial of a given order, and so holds beyond its domain too. */
    bool is_unbounded;
    double momentum_squared;
    /* Of U, whose constant is left out, and of 1/Z. */
    int terms, z_terms;
    /* 1/Z⊥ then has as many terms as 1/Z. */
    bool has_across;
    /* Those of U come first, and those of 1/Z⊥ last. */
    double parameter[MAX_PARAMETERS];
} Model;

int model_parameters(const Model *model);

/* The degree of the polynomial that a parameter multiplies. */
int model_degree(const Model *model, int parameter);

/* The terms that U needs to reach a power. */
int model_terms_for(const Model *model, int power);

/* What a potential has at one place: U, its derivatives by their order, 1/Z and 1/g_min along the
 * mean field and across it, and the place itself. A control variate measures AT_ZERO. */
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
    AT_INVERSE_Z_ACROSS,
    AT_INVERSE_G_ACROSS,
    AT_PHI,
    AT_ZERO,
    AT_COUNT
} Quantity;
enum { MAX_DERIVATIVE = AT_U8 };

/* Those values, and their gradients by the model's parameters. */
typedef struct {
    int parameters;
    double at[AT_COUNT];
    double gradient[AT_COUNT][MAX_PARAMETERS];
} Local;

/* It leaves out the derivatives above `highest`, which is at least AT_U2. */
void model_at(const Model *model, double phi, Quantity highest, Local *local);

/* Makes the gradients those at a fixed slope, as at a minimum, where the place moves. */
void local_hold_slope(Local *local);

/* U″ + k̂²/Z at any momentum, and its gradient. */
double local_inverse_propagator(const Local *local, double momentum_squared,
                                double gradient[MAX_PARAMETERS]);

/* The place near `phi` at which the slope is `source` and the model is convex; or nan. */
double model_place_of_slope(const Model *model, double phi, double source);
