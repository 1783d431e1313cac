/* What one ensemble says by itself about the potential at its own φ̄: the Legendre potential from
 * cumulants of φ̄, or the constraint potential from cumulants of A and B. */
#pragma once

#include "analysis/checks/wild_rows.h"
#include "analysis/estimates/low_modes.h"

/* These follow the observables of one component, which are quantities too. */
typedef enum {
    DIRECT_ABS_PHIBAR = SCALAR_OBSERVABLES,
    DIRECT_CHI,
    DIRECT_BINDER,
    DIRECT_XI,
    DIRECT_M_R,
    DIRECT_Z,
    DIRECT_U1,
    DIRECT_U2,
    DIRECT_U3,
    DIRECT_U4,
    DIRECT_LAMBDA_R,
    DIRECT_G,
    DIRECT_CHI_ABS,
    DIRECT_U6, /* of both wells at J = 0 */
    DIRECT_R6, /* likewise */
    DIRECT_G_LOW,
    DIRECT_CHI_TRANSVERSE, /* of several components */
    DIRECT_M_GOLDSTONE,
    DIRECT_G_TANGENTIAL, /* likewise, under a constraint */
    DIRECT_QUANTITIES
} DirectQuantity;

typedef enum { PULL_VIRIAL, PULL_G_MIN, PULL_FORCE, PULL_RESPONSE, PULLS } Pull;

typedef struct {
    Binned quantities;
    double pull[PULLS];  /* each identity's mean over its error, without the wild rows; or nan */
    double quartic_pull; /* that of the force's identity for ⟨φ̄⁴⟩, which feels the tails */
    double ward_pull; /* that of χ⊥ = ⟨φ̄⟩/J, for several components and a source; else 0 */
    WildRows wild;
    LowModes low_modes;
    bool improved, identities_hold, has_clusters;
} Direct;

const char *direct_name(int quantity);
const char *pull_name(Pull pull);

/* Needs a lattice and a phibar column. With `improve`, the identities serve as control variates,
 * provided that they hold, that no row is wild and that there are rows enough. `mask` is 0 for
 * rows to leave out and 1 for the others, or NULL. */
Direct direct_estimate(const Samples *samples, const double *mask, bool improve);
void direct_free(Direct *direct);
