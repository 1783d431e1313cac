/* Other normalisations of the action, and how they map to ours. */
#pragma once

#include "lattice/ensemble.h"

typedef enum {
    CONVENTION_STANDARD,
    CONVENTION_QUARTER, /* (λ′/4) φ⁴ */
    CONVENTION_KAPPA,   /* −2κ ϕϕ + ϕ² + λ′(ϕ² − 1)² */
    CONVENTION_FLOW,    /* (Δϕ)² + m²ϕ² + λ′ϕ⁴ */
} Convention;

#define CONVENTION_NAMES "standard|quarter|kappa|flow"

/* `mass` is κ in the kappa convention and m² in the others. */
Theory convention_theory(Convention convention, Lattice lattice, double mass, double lambda);

/* The factor c in φ = c ϕ. A source scales as J = J′/c. */
double convention_field_scale(Convention convention, const Theory *theory);
