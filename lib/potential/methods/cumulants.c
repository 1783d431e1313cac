#include "potential/methods/cumulants.h"

#include "analysis/estimates/field_averages.h"
#include "base/memory.h"

void cumulants_readout(const Samples *samples, Phase phase, Readout *out)
{
    const bool one_well = phase == PHASE_BROKEN;
    CLEANUP(field_averages_free) FieldAverages field = field_averages_as_given(samples, one_well);
    const Estimate zero = {0, 0}, unknown = {NAN, NAN};
    *out = (Readout){.wanted = {NAN, NAN}};
    Estimate *const result = out->output;
    result[RESULT_PHI0] = one_well ? field_averages_quantity(&field, PHIBAR) : zero;
    result[RESULT_U2] = field_averages_quantity(&field, DIRECT_U2);
    result[RESULT_U3] = one_well ? field_averages_quantity(&field, DIRECT_U3) : zero;
    result[RESULT_U4] = field_averages_quantity(&field, DIRECT_U4);
    result[RESULT_U6] = one_well ? unknown : field_averages_quantity(&field, DIRECT_U6);
    result[RESULT_Z] = field_averages_quantity(&field, DIRECT_Z);
    result[RESULT_M_R] = field_averages_quantity(&field, DIRECT_M_R);
    result[RESULT_LAMBDA_R] = field_averages_quantity(&field, DIRECT_LAMBDA_R);
    result[RESULT_G] = field_averages_quantity(&field, DIRECT_G);
    result[RESULT_R6] = one_well ? unknown : field_averages_quantity(&field, DIRECT_R6);
    result[RESULT_U8] = result[RESULT_R8] = result[RESULT_G_V] = result[RESULT_STIFFNESS] = unknown;
    out->minimum = result[RESULT_PHI0].value;
    out->has_noisy_z = results_allow_for_noisy_z(&samples->ensemble.theory, result);
}
