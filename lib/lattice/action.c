#include "lattice/action.h"

#include <gsl/gsl_sf_gamma.h>

#include "base/estimate.h"
#include "base/roots.h"

/* From the derivatives of V at 0. */
static SitePotential from_couplings(const double coupling[MAX_SITE_POWER + 1], double source,
                                    int components)
{
    SitePotential V = {.source = source, .degree = 2, .components = components};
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
        (const double[MAX_SITE_POWER + 1]){
            [2] = theory->m2, [4] = theory->lambda, [6] = theory->sextic},
        ensemble->source, theory_components(theory));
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
    return from_couplings(coupling, V->source - mass_squared * centre, V->components);
}

SitePotential site_smoothed(const SitePotential *V, double variance)
{
    double coupling[MAX_SITE_POWER + 1] = {0};
    for (int n = 2; n <= MAX_SITE_POWER; n += 2) {
        const Powers noise = powers_of_gaussian(V, n, variance);
        coupling[n] = site_mean(V, n, &noise);
    }
    return from_couplings(coupling, V->source, V->components);
}

Powers powers_of_uniform(double phi)
{
    Powers powers = {{1}};
    for (int k = 1; k <= MAX_SITE_POWER; k++)
        powers.of_power[k] = powers.of_power[k - 1] * phi;
    return powers;
}

/* Each pair of fields that is contracted closes a loop of the components, or does not. */
Powers powers_of_gaussian(const SitePotential *V, int n, double variance)
{
    Powers powers = {{1}};
    for (int k = 2; k <= MAX_SITE_POWER; k += 2)
        powers.of_power[k] = (k - 1) * variance * powers.of_power[k - 2] *
                             ((V->components + n + k - 2.0) / (n + k - 1));
    return powers;
}

double site_derivative(const SitePotential *V, int n, double phi)
{
    const Powers powers = powers_of_uniform(phi);
    return site_mean(V, n, &powers);
}

/* A term g φ^n/n! confines φ² to about g^(−2/n). The cube root is taken as the power 5/16, since
 * sqrt gives the same bits on every machine. */
double site_anharmonic_curvature(const SitePotential *V)
{
    const double root = sqrt(sqrt(fabs(V->coefficient[MAX_SITE_POWER][0])));
    return sqrt(fabs(V->coefficient[QUARTIC][0])) + root * sqrt(sqrt(root));
}

double site_depth(const SitePotential *V, double phi)
{
    return site_derivative(V, 0, phi) - fabs(V->source) * phi;
}

/* Only the sign, so that a zero at φ = 0 does not end the search. */
static double sign_of_slope(double phi, void *context)
{
    const SitePotential *const V = context;
    return site_derivative(V, 1, phi) <= fabs(V->source) ? -1 : 1;
}

static double last_minimum(SitePotential *V, double low)
{
    double high = 1;
    while (isfinite(high) && (high < low || sign_of_slope(high, V) < 0))
        high *= 2;
    return isfinite(high) ? root_by_halving(sign_of_slope, V, low, high) : 0;
}

/* Where V″ is negative, if a negative λ makes it so away from 0; else nan. V″ is a quadratic in φ².
 */
static Range concave_range(const SitePotential *V)
{
    const double a = V->coefficient[2][4], b = V->coefficient[2][2], c = V->coefficient[2][0];
    if (!(a > 0 && b < 0 && b * b > 4 * a * c))
        return (Range){NAN, NAN};
    const double square = (sqrt(b * b - 4 * a * c) - b) / (2 * a);
    return (Range){sqrt(fmax(0, c / (a * square))), sqrt(square)};
}

SiteWells site_wells(const SitePotential *V)
{
    SitePotential own = *V;
    const Range concave = concave_range(V);
    const bool has_outer =
        isnan(concave.low) ? V->coefficient[2][0] < 0 : sign_of_slope(concave.high, &own) < 0;
    if (!has_outer)
        return (SiteWells){V->source == 0 ? 0 : last_minimum(&own, 0), NAN, NAN};
    if (!(concave.low > 0) || sign_of_slope(concave.low, &own) < 0)
        return (SiteWells){NAN, NAN, last_minimum(&own, 0)};
    return (SiteWells){V->source == 0 ? 0 : root_by_halving(sign_of_slope, &own, 0, concave.low),
                       root_by_halving(sign_of_slope, &own, concave.low, concave.high),
                       last_minimum(&own, concave.high)};
}

double site_classical_field(const SitePotential *V)
{
    const SiteWells wells = site_wells(V);
    const double size =
        isnan(wells.inner) || site_depth(V, wells.outer) < site_depth(V, wells.inner) ? wells.outer
                                                                                      : wells.inner;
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
        return V.degree == QUARTIC
                   ? "the action has no lower bound; a negative lambda needs a positive sextic"
                   : "the action has no lower bound; sextic must not be negative";
    if (V.degree == 2 && V.coefficient[2][0] + lowest_mode <= 0)
        return "the action does not confine the field; with lambda = 0 give a positive m2";
    return NULL;
}
