#include "potential/model/results.h"

#include "base/memory.h"

const char *result_name(Result result)
{
    static const char *const names[RESULTS] = {"phi0", "U1", "U2",  "U3",       "U4",
                                               "U6",   "Z",  "m_r", "lambda_r", "g",
                                               "U8",   "r6", "r8",  "g_v",      "stiffness"};
    return names[result];
}

int result_derivative(Result result)
{
    if (result == RESULT_U8 || result == RESULT_R8)
        return 8;
    return result == RESULT_U6 || result == RESULT_R6 ? 6 : 4;
}

void results_from_derivatives(const Theory *theory, double phi, const double *U, double Z,
                              double *results)
{
    const Renormalised r = theory_renormalise(theory, Z, U[2], U[4]);
    /* The coupling that a quartic double well of this mass and minimum would have. */
    const double g_v =
        phi != 0 ? theory_renormalise(theory, Z, U[2], 3 * U[2] / (phi * phi)).g : NAN;
    const double r6 = U[6] * U[2] / (U[4] * U[4]), r8 = U[8] * U[2] * U[2] / (U[4] * U[4] * U[4]);
    const double all[RESULTS] = {phi,   U[1],       U[2], U[3], U[4], U[6], Z,
                                 r.m_r, r.lambda_r, r.g,  U[8], r6,   r8,   U[1] == 0 ? g_v : NAN,
                                 NAN};
    for (Result result = 0; result < RESULTS; result++)
        results[result] = all[result];
}

/* The results that depend on Z, if that alone had another value. */
static void results_at_z(const Theory *theory, const Estimate *results, double Z, double *others)
{
    const double U[9] = {0, results[RESULT_U1].value, results[RESULT_U2].value, 0,
                         results[RESULT_U4].value};
    results_from_derivatives(theory, results[RESULT_PHI0].value, U, Z, others);
}

static const Result with_z[] = {RESULT_Z, RESULT_M_R, RESULT_LAMBDA_R, RESULT_G, RESULT_G_V};

/* The noise is symmetric in 1/Z, so three errors reach further above Z than a linear error says.
 * They cannot pass Z = 1, which is the spectral bound. */
static void allow_for_skew(const Theory *theory, Estimate *results)
{
    const double reach = 3;
    const Estimate Z = results[RESULT_Z];
    const double linear = Z.value + reach * Z.error,
                 highest = fmin(1, Z.value / (1 - reach * Z.error / Z.value));
    if (!(highest > linear))
        return;
    double near[RESULTS], far[RESULTS];
    results_at_z(theory, results, Z.value + Z.error, near);
    results_at_z(theory, results, highest, far);
    for (int i = 0; i < LENGTH(with_z); i++) {
        Estimate *const result = &results[with_z[i]];
        result->error += fmax(0, fabs(far[with_z[i]] - result->value) / reach -
                                     fabs(near[with_z[i]] - result->value));
    }
}

bool results_allow_for_noisy_z(const Theory *theory, Estimate results[RESULTS])
{
    if (!z_is_noisy(results[RESULT_Z])) {
        allow_for_skew(theory, results);
        return false;
    }
    double free[RESULTS];
    results_at_z(theory, results, 1, free);
    for (int i = 0; i < LENGTH(with_z); i++)
        results[with_z[i]] = estimate_widened(results[with_z[i]], free[with_z[i]]);
    return true;
}
