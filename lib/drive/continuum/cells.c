#include "drive/continuum/cells.h"

#include "continuum/continuum_options.h"
#include "continuum/units.h"

const char *continuum_phase_cell(const Continuum *centred, bool is_broken)
{
    if (centred->source != 0)
        return "none";
    return phase_name(is_broken ? PHASE_BROKEN : PHASE_SYMMETRIC);
}

void continuum_put_quantities(TableWriter *table, const Continuum *theory,
                              const Quantities *results)
{
    for (int i = 0; i < QUANTITY_CONDENSATE; i++) {
        const char *const name = quantity_name(i);
        if (i != RESULT_U1 && (i != QUANTITY_STIFFNESS || table->expects[PARAMETER_COMPONENTS]))
            table_put_estimate(table, name, results->of[i].value + units_shift(theory, name, 0),
                               results->of[i].error);
    }
}

void continuum_put_start(TableWriter *table, const Continuum *theory, bool is_constrained,
                         Phase phase)
{
    const Continuum centred = continuum_centred(theory);
    table_put_continuum(table, theory);
    table_put_text(table, "potential", is_constrained ? "constraint" : "legendre");
    table_put_text(table, "phase", continuum_phase_cell(&centred, phase == PHASE_BROKEN));
}

void continuum_put_condensate(TableWriter *table, const Quantities *results)
{
    const Estimate condensate = results->of[QUANTITY_CONDENSATE];
    table_put_estimate(table, "condensate", condensate.value, condensate.error);
}
