/* The action, which is stated here and nowhere else:
 *     S = Σ_n [½ Σ_μ (φ(n+μ) − φ(n))² + V(φ(n)) − J φ(n)]
 *     V(φ) = (m²/2) φ² + (λ/24) φ⁴ + (η/720) φ⁶
 * With N components, φ² is the sum of their squares, and J multiplies the first.
 * Other code never reads a coupling. It asks a SitePotential for what it needs of V. */
#pragma once

#include "lattice/ensemble.h"

enum { QUARTIC = 4, MAX_SITE_POWER = 6 };

/* The even polynomial V with its derivatives, and the source. */
typedef struct {
    /* The n-th derivative of V is Σ_k coefficient[n][k] φ^k. */
    double coefficient[MAX_SITE_POWER + 1][MAX_SITE_POWER + 1];
    double source;
    int degree; /* of V; 2 for a free field */
    int components;
} SitePotential;

/* The averages of 1, φ, φ², ... over some sites; nan for a power that was not measured. */
typedef struct {
    double of_power[MAX_SITE_POWER + 1];
} Powers;

SitePotential site_potential(const Ensemble *ensemble);
SitePotential site_potential_of_theory(const Theory *theory);

/* The potential V − (M²/2) (φ − centre)² − J φ, up to a constant. */
SitePotential site_less_free_field(const SitePotential *V, double mass_squared, double centre);

/* The potential averaged over Gaussian fluctuations of this variance. */
SitePotential site_smoothed(const SitePotential *V, double variance);

/* The average of the n-th derivative of V. That of V′ is the paper's A, whose mean at fixed φ̄ is
 * Ũ′, and that of V″ is its B. */
static inline double site_mean(const SitePotential *V, int n, const Powers *powers)
{
    double sum = 0;
#pragma GCC unroll 4
    for (int k = n % 2; k + n <= MAX_SITE_POWER; k += 2)
        if (k + n > 0 && k + n <= V->degree)
            sum += V->coefficient[n][k] * powers->of_power[k];
    return sum;
}

/* The average of V − J φ, which is S per site without the gradient term. */
static inline double site_mean_action(const SitePotential *V, const Powers *powers)
{
    return site_mean(V, 0, powers) - V->source * powers->of_power[1];
}

/* The n-th derivative of V at one field. */
double site_derivative(const SitePotential *V, int n, double phi);

/* [V(new) − V(old)]/(new² − old²) + offset, from the two squares. It does not cancel. */
static inline double site_difference_quotient(const SitePotential *V, double offset, double old2,
                                              double new2)
{
    double sum = offset + V->coefficient[0][2], geometric = 1, old_power = 1;
    for (int k = 4; k <= MAX_SITE_POWER; k += 2) {
        old_power *= old2;
        geometric = geometric * new2 + old_power;
        sum += V->coefficient[0][k] * geometric;
    }
    return sum;
}

/* The curvature that the interaction alone gives a site's fluctuations: √λ for the quartic. */
double site_anharmonic_curvature(const SitePotential *V);

/* The local minima of V − |J| φ at φ ≥ 0, and the maximum between them. With only one, that is
 * `outer` unless it is the well that lies at 0 without a source; the others are then nan. */
typedef struct {
    double inner, ridge, outer;
} SiteWells;

SiteWells site_wells(const SitePotential *V);

/* V − |J| φ */
double site_depth(const SitePotential *V, double phi);

/* The uniform field of least action; at J = 0 the positive one. */
double site_classical_field(const SitePotential *V);

/* The height of the barrier that one site must cross to change its sign, if its neighbours are 0.
 */
double site_barrier(const SitePotential *V, int dimensions);

/* Of a diagram of the quartic that corrects the mass, over that for one component. */
static inline double mass_factor(int other_components)
{
    return (other_components + 3) / 3.0;
}

Powers powers_of_uniform(double phi);

/* What stands for the powers of φ in site_mean of the n-th derivative along one axis, if each
 * component is a Gaussian of this variance. */
Powers powers_of_gaussian(const SitePotential *V, int n, double variance);

/* Why exp(−S) cannot be normalised, or NULL. */
const char *ensemble_defect(const Ensemble *ensemble);
