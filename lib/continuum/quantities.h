/* What is reported of a continuum theory: the results of a fit, and a few more. */
#pragma once

#include "continuum/couplings.h"
#include "potential/model/results.h"

/* They follow the results of one component. */
enum {
    QUANTITY_M_POLE = RESULT_STIFFNESS,
    QUANTITY_F,
    QUANTITY_STIFFNESS,
    QUANTITY_CONDENSATE,
    QUANTITIES
};

typedef struct {
    Estimate of[QUANTITIES];
} Quantities;

const char *quantity_name(int quantity);

Quantities quantities_unknown(void);

/* From the derivatives U[0..8] at φ, with no errors. The pole is taken to be at m_r. */
Quantities quantities_of_potential(int dimensions, double phi, const double *U, double Z);
