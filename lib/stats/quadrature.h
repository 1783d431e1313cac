/* The integral from t = 0 to 1 of a function that is known only with noise. It is Boole's rule on
 * panels, in the variable ln(t + offset), which spreads out what happens near 0. */
#pragma once

#include <stdbool.h>

#include "base/estimate.h"

enum { MAX_QUADRATURE_NODES = 513 };

typedef struct {
    double t, weight;
    Estimate value; /* for the caller to fill in; nan in a new node */
} QuadratureNode;

typedef struct {
    double offset;
    int count;
    QuadratureNode
        node[MAX_QUADRATURE_NODES]; /* by rising t; each panel has five, and shares its ends */
} Quadrature;

void quadrature_start(Quadrature *rule, double offset);

typedef struct {
    double value, noise, truncation;
} Integral;

Integral quadrature_sum(const Quadrature *rule);

/* Halves the panels whose truncation is clearly more than their share of `allowed`. False if none
 * is. */
bool quadrature_refine(Quadrature *rule, double allowed);

/* Halves the panels that an earlier rule of the same start had halved, going by its nodes. */
void quadrature_restore(Quadrature *rule, bool (*had_node)(const void *context, double t),
                        const void *context);
