/* The weight of one site by itself, exp(−a φ² − λ φ⁴/24 − η φ⁶/720), where a = d + m²/2. With
 * several components φ² sums them, and moments and variances are of one. */
#pragma once

#include "lattice/ensemble.h"
#include "series/cumulant_polynomials.h"
#include "series/power.h"

typedef struct {
    long double a, lambda;
    long double spin_squared; /* for λ = ∞, where φ is ± a fixed size and `a` is unused */
    long double sextic;
    int other_components; /* N − 1 */
} SiteWeight;

static inline bool site_is_free(const SiteWeight *weight)
{
    return weight->lambda == 0 && weight->sextic == 0;
}

enum { MAX_MOMENT = 2 * CUMULANTS };

/* ⟨φ^n⟩ for even n. Each is a series, because the weight may itself be one. */
typedef struct {
    Series of[MAX_MOMENT + 1];
} SiteMoments;

/* `variation` has no constant term, and moves the weight within its family at fixed λ: it scales
 * the place of two narrow peaks, and otherwise adds to `a`. */
SiteMoments site_moments(const SiteWeight *weight, Series variation);

/* The couplings but for the mass. */
typedef struct {
    double lambda; /* may be infinite */
    double sextic;
    int other_components;
} Interaction;

/* The weight with this ⟨φ²⟩. */
SiteWeight site_with_variance(Interaction interaction, double variance);

SiteWeight site_of_theory(int dimensions, const Theory *theory);

/* The m² of the weight with this ⟨φ²⟩; nan at λ = ∞. */
double site_bare_mass(int dimensions, Interaction interaction, double variance);
