#include "lattice/action.h"

#include "base/roots.h"

/* Only the sign, so that a zero at φ = 0 does not end the search. */
static double beyond_minimum(double phi, void *context)
{
    const Ensemble *const ensemble = context;
    return action_mean_force(&ensemble->theory, phi, phi * phi * phi) <= fabs(ensemble->source) ? -1
                                                                                                : 1;
}

double action_classical_field(const Ensemble *ensemble)
{
    if (ensemble->source == 0 && ensemble->theory.m2 >= 0)
        return 0;
    Ensemble context = *ensemble;
    double high = 1;
    while (isfinite(high) && beyond_minimum(high, &context) < 0)
        high *= 2;
    const double size = isfinite(high) ? root_by_halving(beyond_minimum, &context, 0, high) : 0;
    return ensemble->source < 0 ? -size : size;
}
