#include "drive/continuum/rows.h"

#include "continuum/continuum_options.h"
#include "continuum/loops.h"
#include "drive/continuum/cells.h"
#include "series/perturbation.h"

/* The order next to it shows how well the expansion converges. */
static void warn_of_loops(Notes *notes, const Continuum *theory, int loops,
                          const Quantities *minimum)
{
    const Continuum centred = continuum_centred(theory);
    const Quantities other =
        loops_minimum(&centred, loops == 1 && theory->temperature == 0 ? 2 : loops - 1);
    const double change = fmax(fabs(other.of[RESULT_U2].value / minimum->of[RESULT_U2].value - 1),
                               fabs(other.of[RESULT_U4].value / minimum->of[RESULT_U4].value - 1));
    warn_of_last_loop(notes, continuum_label(theory), change);
}

bool continuum_write_loops(TableWriter *table, const Continuum *theory, int loops)
{
    if (loops == 2 && theory->temperature > 0)
        return note_failure(&table->notes, "%s: at a temperature only one loop is worked out",
                            continuum_label(theory).text);
    const Continuum centred = continuum_centred(theory);
    Quantities minimum = loops_minimum(&centred, loops);
    if (centred.other_components > 0 && centred.source == 0 && minimum.of[RESULT_PHI0].value != 0)
        return note_failure(
            &table->notes,
            "%s: Goldstone bosons spoil the loop expansion on a ring of minima; give a --source",
            continuum_label(theory).text);
    if (isnan(minimum.of[RESULT_U2].value))
        note_remark(&table->notes, "%s: the expansion has no real minimum",
                    continuum_label(theory).text);
    warn_of_loops(&table->notes, theory, loops, &minimum);
    table_put_continuum(table, theory);
    table_put_count(table, "loops", (uint64_t)loops);
    for (int i = 0; i < QUANTITIES; i++)
        minimum.of[i].error = NAN;
    continuum_put_quantities(table, theory, &minimum);
    const double phi0 = minimum.of[RESULT_PHI0].value;
    table_put_text(table, "phase",
                   isnan(phi0) ? "none" : continuum_phase_cell(&centred, phi0 != 0));
    return table_end_row(table);
}

static void put_minimum(TableWriter *table, const AtMinimum *minimum)
{
    continuum_put_start(table, &minimum->theory, false, minimum->phase);
    continuum_put_quantities(table, &minimum->theory, &minimum->limits);
    table_put_count(table, "m_pole_is_bound", minimum->pole_is_bound);
    const ContinuumLimit *const aim = &minimum->approach.limit;
    table_put_rough(table, "error_noise", "", aim->noise);
    table_put_rough(table, "error_form", "", aim->form);
    table_put_rough(table, "error_volume", "", aim->volume);
    table_put_rough(table, "chi2", "", aim->fit.chi2);
    table_put_count(table, "dof", (uint64_t)aim->fit.dof);
    table_put_number(table, "length", minimum->length);
    table_put_rough(table, "coarsest", "", minimum->approach.spacing[0]);
    table_put_rough(table, "finest", "", minimum->approach.spacing[RUNGS - 1]);
}

bool continuum_write_row(TableWriter *table, const AtMinimum *minimum)
{
    put_minimum(table, minimum);
    return table_end_row(table);
}

bool continuum_write_vacua(TableWriter *table, const Vacua *vacua)
{
    for (const Vacuum *vacuum = vacua->vacuum; vacuum < vacua->vacuum + vacua->count; vacuum++) {
        put_minimum(table, &vacuum->minimum);
        table_put_text(table, "vacuum", vacuum->is_false ? "metastable" : "stable");
        table_put_estimate(table, "U", vacuum->U.value, vacuum->U.error);
        table_put_estimate(table, "pressure", vacua->pressure.value, vacua->pressure.error);
        continuum_put_condensate(table, &vacuum->minimum.limits);
        if (!table_end_row(table))
            return false;
    }
    return true;
}

bool continuum_write_curve(TableWriter *table, const Curve *curve)
{
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++) {
        continuum_put_start(table, &curve->theory, curve->is_constrained, curve->phase);
        table_put_number(table, "phibar", point->phi);
        table_put_estimate(table, "U", point->U.value, point->U.error);
        table_put_estimate(table, "U1", point->U1.value, point->U1.error);
        if (!table_end_row(table))
            return false;
    }
    return true;
}
