#include "lattice/convention.h"

const char *convention_defect(Convention convention, const Theory *theory)
{
    return convention != CONVENTION_STANDARD && theory->sextic != 0
               ? "the other conventions define no sixth power, so sextic needs the standard one"
               : NULL;
}

Theory convention_theory(Convention convention, Lattice lattice, double mass, double lambda)
{
    if (convention == CONVENTION_KAPPA)
        return (Theory){lattice, (1 - 2 * lambda) / mass - 2 * lattice.dimensions,
                        6 * lambda / (mass * mass), .convention = convention};
    return (Theory){lattice, mass, convention == CONVENTION_STANDARD ? lambda : 6 * lambda,
                    .convention = convention};
}

/* The positive root of (λ/3) κ² + (m² + 2d) κ = 1, in the form that does not cancel. */
static double hopping_parameter(const Theory *theory)
{
    const double linear = theory->m2 + 2 * theory->lattice.dimensions;
    const double root = sqrt(linear * linear + 4 * theory->lambda / 3);
    return linear > 0 ? 2 / (linear + root) : 1.5 * (root - linear) / theory->lambda;
}

Couplings convention_couplings(Convention convention, const Theory *theory)
{
    if (convention != CONVENTION_KAPPA)
        return (Couplings){theory->m2,
                           theory->lambda / (convention == CONVENTION_STANDARD ? 1 : 6)};
    const double kappa = hopping_parameter(theory);
    return (Couplings){kappa, theory->lambda * kappa * kappa / 6};
}

double convention_constant(Convention convention, const Theory *theory)
{
    return convention == CONVENTION_KAPPA ? convention_couplings(convention, theory).lambda : 0;
}

double convention_free_energy(Convention convention, const Theory *theory)
{
    return theory_components(theory) * log(convention_field_scale(convention, theory)) +
           convention_constant(convention, theory);
}

const char *convention_name(Convention convention)
{
    static const char *const names[] = {"standard", "quarter", "kappa", "flow"};
    return names[convention];
}

double convention_field_scale(Convention convention, const Theory *theory)
{
    if (convention == CONVENTION_KAPPA)
        return sqrt(2 * hopping_parameter(theory));
    return convention == CONVENTION_FLOW ? M_SQRT2 : 1;
}
