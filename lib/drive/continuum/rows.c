#include "drive/continuum/rows.h"

#include "continuum/continuum_options.h"
#include "continuum/loops.h"
#include "continuum/units.h"
#include "series/perturbation.h"

static const char *phase_cell(const Continuum *centred, bool is_broken)
{
    if (centred->source != 0)
        return "none";
    return phase_name(is_broken ? PHASE_BROKEN : PHASE_SYMMETRIC);
}

static void put_quantities(TableWriter *table, const Continuum *theory, const Quantities *results)
{
    for (int i = 0; i < QUANTITY_CONDENSATE; i++) {
        const char *const name = quantity_name(i);
        if (i != RESULT_U1 && (i != QUANTITY_STIFFNESS || table->expects[PARAMETER_COMPONENTS]))
            table_put_estimate(table, name, results->of[i].value + units_shift(theory, name, 0),
                               results->of[i].error);
    }
}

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
    put_quantities(table, theory, &minimum);
    const double phi0 = minimum.of[RESULT_PHI0].value;
    table_put_text(table, "phase", isnan(phi0) ? "none" : phase_cell(&centred, phi0 != 0));
    return table_end_row(table);
}

static void put_start(TableWriter *table, const Continuum *theory, bool is_constrained, Phase phase)
{
    const Continuum centred = continuum_centred(theory);
    table_put_continuum(table, theory);
    table_put_text(table, "potential", is_constrained ? "constraint" : "legendre");
    table_put_text(table, "phase", phase_cell(&centred, phase == PHASE_BROKEN));
}

static void put_minimum(TableWriter *table, const AtMinimum *minimum)
{
    put_start(table, &minimum->theory, false, minimum->phase);
    put_quantities(table, &minimum->theory, &minimum->limits);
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

static void put_condensate(TableWriter *table, const Quantities *results)
{
    const Estimate condensate = results->of[QUANTITY_CONDENSATE];
    table_put_estimate(table, "condensate", condensate.value, condensate.error);
}

bool continuum_write_vacua(TableWriter *table, const Vacua *vacua)
{
    for (const Vacuum *vacuum = vacua->vacuum; vacuum < vacua->vacuum + vacua->count; vacuum++) {
        put_minimum(table, &vacuum->minimum);
        table_put_text(table, "vacuum", vacuum->is_false ? "false" : "true");
        table_put_estimate(table, "U", vacuum->U.value, vacuum->U.error);
        table_put_estimate(table, "pressure", vacua->pressure.value, vacua->pressure.error);
        put_condensate(table, &vacuum->minimum.limits);
        if (!table_end_row(table))
            return false;
    }
    return true;
}

bool continuum_write_curve(TableWriter *table, const Curve *curve)
{
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++) {
        put_start(table, &curve->theory, curve->is_constrained, curve->phase);
        table_put_number(table, "phibar", point->phi);
        table_put_estimate(table, "U", point->U.value, point->U.error);
        table_put_estimate(table, "U1", point->U1.value, point->U1.error);
        if (!table_end_row(table))
            return false;
    }
    return true;
}

static bool write_lattice(TableWriter *table, const Ladder *ladder, const Rung *rung, int row)
{
    const Ensemble bare = rung_ensemble(rung, row);
    const Scales *const scales = ladder->scales;
    table_put_text(table, "size", lattice_name(&bare.theory.lattice).text);
    put_start(table, &scales->theory, bare.constrained, scales->phase);
    table_put_parameter(table, "spacing", rung->matching.spacing);
    if (scales->theory.dimensions == 2)
        table_put_parameter(table, "match_at", rung->matching.mass);
    table_put_number(table, "length", ladder->length);
    table_put_parameter(table, "bare_m2", bare.theory.m2);
    table_put_parameter(table, "bare_lambda", bare.theory.lambda);
    table_put_number(table, "bare_source", bare.source);
    table_put_number(table, "n", round(rung_configs(rung) / rung_rows(rung)));
    table_put_rough(table, "work", "", rung->assessment.work / rung_rows(rung));
    put_quantities(table, &scales->theory, &rung->rows[row]);
    table_put_count(table, "m_pole_is_bound", rung->pole_is_bound);
    if (bare.constrained) {
        const Estimate U1 = rung->rows[row].of[RESULT_U1];
        table_put_estimate(table, "U1", U1.value + units_shift(&scales->theory, "U1", 0), U1.error);
    }
    if (ladder->job->is_of_well) {
        table_put_text(table, "vacuum", scales->start != 0 ? "false" : "true");
        put_condensate(table, &rung->rows[row]);
    }
    table->notes.doubts = rung->doubts;
    return table_end_row(table);
}

bool continuum_write_lattices(TableWriter *table, const Ladder *ladder)
{
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++)
        for (int row = 0; row < rung_rows(rung); row++)
            if (!write_lattice(table, ladder, rung, row))
                return false;
    return true;
}
