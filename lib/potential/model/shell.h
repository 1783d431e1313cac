/* The directions of the mean field at one radius, under a source: the angle θ from the source has
 * the weight sin^(N−2) θ exp(V J r cos θ). And the measure r^(N−1) on a grid of radii. */
#pragma once

enum { SHELL_NODES = 56 };

typedef struct {
    /* 1 − cos θ, which keeps its digits where the source is strong; and its probability. */
    double fall[SHELL_NODES], weight[SHELL_NODES];
    /* The logarithm of the mean of exp(tilt (cos θ − 1)). */
    double log_factor;
} Shell;

/* What the shells of one field have in common. */
typedef struct {
    int components;
    double node[SHELL_NODES], weight[SHELL_NODES];
    Shell without_source;
} ShellRule;

ShellRule shell_rule(int components);

/* `tilt` is V J r, and not negative. */
Shell shell_at(const ShellRule *rule, double tilt);

/* The weight of the point r = i on a grid from 0, for an integral of r^(N−1) times a smooth even
 * function. It is i^(N−1), but for the first few. */
double shell_grid_weight(int components, int i);
