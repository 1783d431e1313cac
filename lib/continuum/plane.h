/* Sums of the free propagator G over the infinite square lattice. */
#pragma once

/* Below this mass, in lattice units, they take too long. */
#define LIGHTEST_PLANE_MASS 0.002

typedef struct {
    double tadpole;     /* G(0) */
    double free_energy; /* for each site */
    double excess[5];   /* Σ_x G(x)ⁿ less the continuum's integral, for n from 2 to 4 */
} PlaneSums;

PlaneSums plane_sums(double mass);

/* The continuum's ∫ G(x)ⁿ d²x at unit mass. */
double plane_integral(int n);
