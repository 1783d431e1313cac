#include "lattice/convention.h"

Theory convention_theory(Convention convention, Lattice lattice, double mass, double lambda)
{
    if (convention == CONVENTION_KAPPA)
        return (Theory){lattice, (1 - 2 * lambda) / mass - 2 * lattice.dimensions,
                        6 * lambda / (mass * mass)};
    return (Theory){lattice, mass, convention == CONVENTION_STANDARD ? lambda : 6 * lambda};
}

/* The positive root of (λ/3) κ² + (m² + 2d) κ = 1, in the form that does not cancel. */
static double hopping_parameter(const Theory *theory)
{
    const double linear = theory->m2 + 2 * theory->lattice.dimensions;
    const double root = sqrt(linear * linear + 4 * theory->lambda / 3);
    return linear > 0 ? 2 / (linear + root) : 1.5 * (root - linear) / theory->lambda;
}

double convention_field_scale(Convention convention, const Theory *theory)
{
    if (convention == CONVENTION_KAPPA)
        return sqrt(2 * hopping_parameter(theory));
    return convention == CONVENTION_FLOW ? M_SQRT2 : 1;
}
