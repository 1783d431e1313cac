#include "lattice/action.h"

#include <gsl/gsl_sf_gamma.h>

#include "base/roots.h"

/* From the derivatives of V at 0. */
static SitePotential from_couplings(const double coupling[MAX_SITE_POWER + 1], double source)
{
    SitePotential V = {.source = source, .degree = 2};
    for (int power = 2; power <= MAX_SITE_POWER; power += 2) {
        for (int n = 0; n <= power; n++)
            V.coefficient[n][power - n] = coupling[power] / gsl_sf_fact((unsigned)(power - n));
        V.degree = coupling[power] != 0 ? power : V.degree;
    }
    return V;
}

SitePotential site_potential(const Ensemble *ensemble)
{
    const Theory *const theory = &ensemble->theory;
    return from_couplings(
        (const double[MAX_SITE_POWER + 1]){[2] = theory->m2, [4] = theory->lambda},
        ensemble->source);
}

SitePotential site_potential_of_theory(const Theory *theory)
{
    return site_potential(&(Ensemble){.theory = *theory});
}

SitePotential site_less_free_field(const SitePotential *V, double mass_squared, double centre)
{
    double coupling[MAX_SITE_POWER + 1];
    for (int n = 0; n <= MAX_SITE_POWER; n++)
        coupling[n] = V->coefficient[n][0];
    coupling[2] -= mass_squared;
    return from_couplings(coupling, V->source - mass_squared * centre);
}

Powers powers_of_uniform(double phi)
{
    Powers powers = {{1}};
    for (int k = 1; k <= MAX_SITE_POWER; k++)
        powers.of_power[k] = powers.of_power[k - 1] * phi;
    return powers;
}

Powers powers_of_gaussian(double variance)
{
    Powers powers = {{1}};
    for (int k = 2; k <= MAX_SITE_POWER; k += 2)
        powers.of_power[k] = (k - 1) * variance * powers.of_power[k - 2];
    return powers;
}

double site_derivative(const SitePotential *V, int n, double phi)
{
    const Powers powers = powers_of_uniform(phi);
    return site_mean(V, n, &powers);
}

/* A term g φ^n/n! confines φ² to about g^(−2/n). sqrt gives the same bits on every machine. */
double site_anharmonic_curvature(const SitePotential *V)
{
    double curvature = sqrt(fabs(V->coefficient[QUARTIC][0]));
    for (int n = QUARTIC + 2; n <= MAX_SITE_POWER; n += 2)
        curvature += ldexp(1, ilogb(1 + fabs(V->coefficient[n][0])) * 2 / n) - 1;
    return curvature;
}

/* Only the sign, so that a zero at φ = 0 does not end the search. */
static double beyond_minimum(double phi, void *context)
{
    const SitePotential *const V = context;
    return site_derivative(V, 1, phi) <= fabs(V->source) ? -1 : 1;
}

double site_classical_field(const SitePotential *V)
{
    if (V->source == 0 && V->coefficient[2][0] >= 0)
        return 0;
    SitePotential context = *V;
    double high = 1;
    while (isfinite(high) && beyond_minimum(high, &context) < 0)
        high *= 2;
    const double size = isfinite(high) ? root_by_halving(beyond_minimum, &context, 0, high) : 0;
    return V->source < 0 ? -size : size;
}

double site_barrier(const SitePotential *V, int dimensions)
{
    SitePotential alone = site_less_free_field(V, -2.0 * dimensions, 0);
    alone.source = 0;
    return -site_derivative(&alone, 0, site_classical_field(&alone));
}

const char *ensemble_defect(const Ensemble *ensemble)
{
    const SitePotential V = site_potential(ensemble);
    const double lowest_mode =
        ensemble->constrained ? lattice_min_momentum_squared(&ensemble->theory.lattice) : 0;
    if (V.degree > 2 && V.coefficient[V.degree][0] < 0)
        return "the action has no lower bound; the highest coupling must not be negative";
    if (V.degree == 2 && V.coefficient[2][0] + lowest_mode <= 0)
        return "the action does not confine the field; with lambda = 0 give a positive m2";
    return NULL;
}
