#include "potential/methods/cumulants.h"

#include "analysis/estimates/direct.h"
#include "base/memory.h"

Readout cumulants_readout(const Samples *samples)
{
    CLEANUP(direct_free) Direct direct = direct_estimate(samples, NULL, true);
    const Binned *const q = &direct.quantities;
    const Estimate unknown = {NAN, NAN};
    Readout out = {{[RESULT_U2] = binned_mean(q, DIRECT_U2),
                    [RESULT_U4] = binned_mean(q, DIRECT_U4),
                    [RESULT_U6] = binned_mean(q, DIRECT_U6),
                    [RESULT_Z] = binned_mean(q, DIRECT_Z),
                    [RESULT_M_R] = binned_mean(q, DIRECT_M_R),
                    [RESULT_LAMBDA_R] = binned_mean(q, DIRECT_LAMBDA_R),
                    [RESULT_G] = binned_mean(q, DIRECT_G),
                    [RESULT_R6] = binned_mean(q, DIRECT_R6),
                    [RESULT_U8] = unknown,
                    [RESULT_R8] = unknown,
                    [RESULT_G_V] = unknown},
                   .wanted = {NAN, NAN}};
    out.has_noisy_z = results_allow_for_noisy_z(&samples->ensemble.theory, out.output);
    return out;
}
