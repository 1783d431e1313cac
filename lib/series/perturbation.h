/* The effective potential to two loops on a finite lattice. */
#pragma once

#include "base/notes.h"
#include "lattice/action.h"
#include "lattice/label.h"
#include "series/diagrams.h"

typedef struct {
    Theory theory;
    const Modes *modes;
    int loops;
    bool broken, renormalised;
    /* Set by expansion_prepare: */
    SitePotential potential;
    double mass_squared; /* of the propagator at φ = 0 */
    double counterterm;  /* the one-loop part of m² less that */
} Expansion;

/* Returns why there is no expansion, or NULL. */
const char *expansion_prepare(Expansion *expansion);

typedef struct {
    double phi0, U[9], Z; /* U by the order of the derivative */
    double stiffness;     /* of a ring */
    double first_change;  /* the largest relative change of U2 or U4 from the first loop */
    double last_change;   /* and from the last */
} Minimum;

/* With several components the broken phase has a ring of minima. Z and the stiffness then have one
 * loop at most, and the Legendre potential's minimum is all nan. */
bool expansion_has_ring(const Expansion *expansion);

Minimum expansion_minimum(const Expansion *expansion);

/* U and U′ at any φ; nan where they are complex. */
Series expansion_potential(const Expansion *expansion, double phi);

/* A relative change by one loop, beyond which the expansion is poor. */
#define DOUBTFUL_CHANGE 0.2

/* Warns if the last loop's change is beyond that, and says whether it is. */
bool warn_of_last_loop(Notes *notes, Label label, double change);
