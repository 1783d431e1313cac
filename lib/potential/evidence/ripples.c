#include "potential/evidence/ripples.h"

#define VISIBLE_HEIGHT 0.01

/* A mean field that stays between two teeth of the comb never meets them. */
static bool spans(const Samples *samples, double period)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    for (size_t row = 0; row < samples->rows; row++)
        if (fabs(phibar[row] - phibar[0]) > period / 2)
            return true;
    return samples->ensemble.constrained;
}

/* The first Fourier mode of a comb that the scatter of |φ| blurs. */
Ripples ripples_of(const Samples *samples)
{
    const double volume = theory_volume(&samples->ensemble.theory),
                 phi2 = samples_spread(samples, PHI2).mean;
    const double relative_variance = (samples_spread(samples, PHI4).mean / (phi2 * phi2) - 1) / 4;
    const double height = 2 * exp(-M_PI * M_PI / 2 * volume * relative_variance);
    /* A site can turn over by itself only if it has two wells of its own. */
    const SitePotential V = site_potential(&samples->ensemble);
    const bool has_spins =
        V.components == 1 && site_barrier(&V, samples->ensemble.theory.lattice.dimensions) > 0;
    const double period = 2 * sqrt(phi2) / volume;
    return (Ripples){has_spins && height > VISIBLE_HEIGHT && spans(samples, period) ? period : 0,
                     height};
}
