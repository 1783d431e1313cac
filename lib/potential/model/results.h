/* The numbers that a row of fit-ep reports of a potential. */
#pragma once

#include "base/estimate.h"
#include "lattice/ensemble.h"

typedef enum {
    RESULT_PHI0,
    RESULT_U1,
    RESULT_U2,
    RESULT_U3,
    RESULT_U4,
    RESULT_U6,
    RESULT_Z,
    RESULT_M_R,
    RESULT_LAMBDA_R,
    RESULT_G,
    RESULT_U8,
    RESULT_R6,
    RESULT_R8,
    RESULT_G_V,
    RESULT_STIFFNESS,
    RESULTS
} Result;
#define RESULT_NAMES_OF_ONE "phi0|U1|U2|U3|U4|U6|Z|m_r|lambda_r|g|U8|r6|r8|g_v"
#define RESULT_NAMES RESULT_NAMES_OF_ONE "|stiffness"

/* How many of them a field has. */
static inline Result results_of(int components)
{
    return components > 1 ? RESULTS : RESULT_STIFFNESS;
}

const char *result_name(Result result);

/* The highest derivative that a result depends on. */
int result_derivative(Result result);

/* Fills results from the derivatives U[0..8] at φ, and Z. The stiffness is left nan. */
void results_from_derivatives(const Theory *theory, double phi, const double *U, double Z,
                              double *results);

/* Widens the errors that hang on Z for its skewed noise. True if Z is lost in that noise, and they
 * then reach Z = 1. */
bool results_allow_for_noisy_z(const Theory *theory, Estimate results[RESULTS]);
