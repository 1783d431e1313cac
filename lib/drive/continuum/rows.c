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

static void put_quantity(TableWriter *table, const Continuum *theory, int quantity, Estimate result)
{
    const char *const name = quantity_name(quantity);
    if (quantity != RESULT_U1 &&
        (quantity != QUANTITY_STIFFNESS || table->expects[PARAMETER_COMPONENTS]))
        table_put_estimate(table, name, result.value + units_shift(theory, name, 0), result.error);
}

/* The other of the two orders shows how well the expansion converges. */
static void warn_of_loops(Notes *notes, const Continuum *theory, int loops,
                          const Quantities *minimum)
{
    const Continuum centred = continuum_centred(theory);
    const Quantities other = loops_minimum(&centred, 3 - loops);
    const double change = fmax(fabs(other.of[RESULT_U2].value / minimum->of[RESULT_U2].value - 1),
                               fabs(other.of[RESULT_U4].value / minimum->of[RESULT_U4].value - 1));
    warn_of_last_loop(notes, continuum_label(theory), change);
}

bool continuum_write_loops(TableWriter *table, const Continuum *theory, int loops)
{
    const Continuum centred = continuum_centred(theory);
    const Quantities minimum = loops_minimum(&centred, loops);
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
        put_quantity(table, theory, i, (Estimate){minimum.of[i].value, NAN});
    const double phi0 = minimum.of[RESULT_PHI0].value;
    table_put_text(table, "phase", isnan(phi0) ? "none" : phase_cell(&centred, phi0 != 0));
    return table_end_row(table);
}

static void put_start(TableWriter *table, const Scales *scales)
{
    table_put_continuum(table, &scales->theory);
    table_put_text(table, "potential", "legendre");
    table_put_text(table, "phase", phase_cell(&scales->centred, scales->phase == PHASE_BROKEN));
}

bool continuum_write_row(TableWriter *table, const Ladder *ladder)
{
    put_start(table, ladder->scales);
    for (int i = 0; i < QUANTITIES; i++)
        put_quantity(table, &ladder->scales->theory, i, ladder_limit(ladder, 0, i).estimate);
    bool pole_is_bound = false;
    for (int rung = 0; rung < RUNGS; rung++)
        pole_is_bound = pole_is_bound || ladder->rungs[rung].pole_is_bound;
    table_put_count(table, "m_pole_is_bound", pole_is_bound);
    const ContinuumLimit aim = ladder_limit(ladder, 0, ladder->job->aim);
    table_put_rough(table, "error_noise", "", aim.noise);
    table_put_rough(table, "error_form", "", aim.form);
    table_put_rough(table, "error_volume", "", aim.volume);
    table_put_rough(table, "chi2", "", aim.fit.chi2);
    table_put_count(table, "dof", (uint64_t)aim.fit.dof);
    table_put_number(table, "length", ladder->length);
    table_put_rough(table, "coarsest", "", ladder->rungs->matching.spacing);
    table_put_rough(table, "finest", "", ladder->rungs[RUNGS - 1].matching.spacing);
    return table_end_row(table);
}

bool continuum_write_curve(TableWriter *table, const Scales *scales, const Curve *curve)
{
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++) {
        put_start(table, scales);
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
    const Ensemble *const bare = &rung->bare;
    const int d = rung->matching.dimensions;
    const double step = rung->source_step / matching_unit(&rung->matching, d - field_dimension(d));
    table_put_text(table, "size", lattice_name(&bare->theory.lattice).text);
    put_start(table, ladder->scales);
    table_put_parameter(table, "spacing", rung->matching.spacing);
    if (d == 2)
        table_put_parameter(table, "match_at", rung->matching.mass);
    table_put_number(table, "length", ladder->length);
    table_put_parameter(table, "bare_m2", bare->theory.m2);
    table_put_parameter(table, "bare_lambda", bare->theory.lambda);
    table_put_number(table, "bare_source", bare->source + row * step);
    table_put_number(table, "n", round(rung_configs(rung) / rung_rows(rung)));
    table_put_rough(table, "work", "", rung->assessment.work / rung_rows(rung));
    for (int i = 0; i < QUANTITIES; i++)
        put_quantity(table, &ladder->scales->theory, i, rung->rows[row].of[i]);
    table_put_count(table, "m_pole_is_bound", rung->pole_is_bound);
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
