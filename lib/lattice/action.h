/* The action, which is stated here and nowhere else:
 *     S = Σ_n [½ Σ_μ (φ(n+μ) − φ(n))² + V(φ(n))],    V(φ) = −J φ + (m²/2) φ² + (λ/24) φ⁴ */
#pragma once

#include "lattice/ensemble.h"

enum { MAX_SITE_POWER = 4 };

typedef struct {
    double of_power[MAX_SITE_POWER + 1];
} SitePolynomial;

/* A derivative of V; 0 gives V itself. */
static inline SitePolynomial action_potential(const Theory *theory, double source, int derivative)
{
    const double at_zero[2 * MAX_SITE_POWER + 1] = {0, -source, theory->m2, 0, theory->lambda};
    const double *const c = at_zero + derivative;
    return (SitePolynomial){{c[0], c[1], c[2] / 2, c[3] / 6, c[4] / 24}};
}

/* The force on a site, −∂S/∂φ, is the sum of its neighbours plus this: −2d φ − V′(φ). */
static inline SitePolynomial action_own_force(const Ensemble *ensemble)
{
    const SitePolynomial slope = action_potential(&ensemble->theory, ensemble->source, 1);
    const double *const c = slope.of_power, links = 2 * ensemble->theory.lattice.dimensions;
    return (SitePolynomial){{-c[0], -(links + c[1]), 0, -c[3], 0}};
}

/* S/V, from the lattice averages of the gradient term and of the powers of φ. */
static inline double action_density(const Ensemble *ensemble, double gradient, double phibar,
                                    double phi2, double phi4)
{
    const SitePolynomial V = action_potential(&ensemble->theory, ensemble->source, 0);
    return gradient + V.of_power[2] * phi2 + V.of_power[4] * phi4 + V.of_power[1] * phibar;
}

/* A, the lattice average of V′ without the source. Its mean at fixed φ̄ is Ũ′. Given
 * the averages of fφ and fφ³ instead, it is that of f V′. */
static inline double action_mean_force(const Theory *theory, double phibar, double phi3)
{
    const SitePolynomial slope = action_potential(theory, 0, 1);
    return slope.of_power[1] * phibar + slope.of_power[3] * phi3;
}

/* B, the lattice average of V″, which is the derivative of A under a uniform shift of the field. */
static inline double action_mean_curvature(const Theory *theory, double phi2)
{
    const SitePolynomial curvature = action_potential(theory, 0, 2);
    return curvature.of_power[0] + curvature.of_power[2] * phi2;
}

/* The uniform field of least action; at J = 0 the positive one. */
double action_classical_field(const Ensemble *ensemble);
