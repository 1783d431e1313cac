/* A model of Ũ on the grid of the Laplace transform, with its tails beyond the data. */
#pragma once

#include "potential/model/problem.h"
#include "potential/model/shell.h"

enum { ALONG, ACROSS, DIRECTIONS };

/* Ũ, and the constrained 1/g_min along the mean field and across it, with their gradients by the
 * model's parameters. */
typedef struct {
    double potential, inverse_g[DIRECTIONS];
    double potential_gradient[MAX_PARAMETERS], inverse_g_gradient[DIRECTIONS][MAX_PARAMETERS];
} GridPoint;

/* Point i lies at φ̄ = first + i · step. Without a cut, `first` is 0, and i runs from −(count − 1).
 * With several components a point is a shell of that radius, and i runs from 0. */
typedef struct {
    const Problem *problem;
    const Model *model;
    double volume, first, step;
    int count;
    bool is_cut;
    GridPoint *point;
    int components;
    ShellRule shells;
} Tabulated;

/* `minimum` is the model's. Fails, quietly, if the potential does not rise towards the data's
 * edges, since nothing then bounds the integral. */
bool tabulate(const Problem *problem, const Model *model, double minimum, Variant variant,
              Tabulated *table);
void tabulated_free(Tabulated *table);

/* Leaves of each gradient only what a parabola about the data's edge does not account for. Errors
 * that are propagated after this are those of extrapolating. */
void tabulated_keep_tails(Tabulated *table);

/* The range of r that has a weight worth measuring, at J = 0. */
Range tabulated_reach(const Tabulated *table);
