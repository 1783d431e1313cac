/* Other normalisations of the action, and how they map to ours. */
#pragma once

#include "lattice/ensemble.h"

/* `mass` is κ in the kappa convention and m² in the others. */
/* Why a theory cannot be stated in a convention, or NULL. */
const char *convention_defect(Convention convention, const Theory *theory);

Theory convention_theory(Convention convention, Lattice lattice, double mass, double lambda);

/* The inverse of that. */
typedef struct {
    double mass, lambda;
} Couplings;
Couplings convention_couplings(Convention convention, const Theory *theory);

/* What that convention's action has beyond ours, at each site. */
double convention_constant(Convention convention, const Theory *theory);

/* What that convention's −ln Z has beyond ours, at each site: the constant, and the Jacobian. */
double convention_free_energy(Convention convention, const Theory *theory);

const char *convention_name(Convention convention);

/* The factor c in φ = c ϕ. A source scales as J = J′/c. */
double convention_field_scale(Convention convention, const Theory *theory);
