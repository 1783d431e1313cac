#include "drive/continuum/report.h"

#include "base/memory.h"
#include "continuum/units.h"
#include "drive/continuum/cells.h"

static bool write_lattice(TableWriter *table, const Ladder *ladder, const Rung *rung, int row)
{
    const Ensemble bare = rung_ensemble(rung, row);
    const Scales *const scales = ladder->scales;
    table_put_text(table, "size", lattice_name(&bare.theory.lattice).text);
    continuum_put_start(table, &scales->theory, bare.constrained, scales->phase);
    table_put_parameter(table, "spacing", rung->matching.spacing);
    if (scales->theory.dimensions == 2)
        table_put_parameter(table, "match_at", rung->matching.mass);
    table_put_number(table, "length", ladder->length);
    table_put_parameter(table, "bare_m2", bare.theory.m2);
    table_put_parameter(table, "bare_lambda", bare.theory.lambda);
    table_put_number(table, "bare_source", bare.source);
    table_put_number(table, "n", round(rung_configs(rung) / rung_rows(rung)));
    table_put_rough(table, "work", "", rung->assessment.work / rung_rows(rung));
    continuum_put_quantities(table, &scales->theory, &rung->rows[row]);
    table_put_count(table, "m_pole_is_bound", rung->pole_is_bound);
    if (bare.constrained) {
        const Estimate U1 = rung->rows[row].of[RESULT_U1];
        table_put_estimate(table, "U1", U1.value + units_shift(&scales->theory, "U1", 0), U1.error);
    }
    if (ladder->job->is_of_well) {
        table_put_text(table, "vacuum", scales->start != 0 ? "metastable" : "stable");
        continuum_put_condensate(table, &rung->rows[row]);
    }
    table->notes.doubts = rung->doubts;
    return table_end_row(table);
}

static bool write_lattices(TableWriter *table, const Ladder *ladder)
{
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++)
        for (int row = 0; row < rung_rows(rung); row++)
            if (!write_lattice(table, ladder, rung, row))
                return false;
    return true;
}

/* A curve has no use for the masses, and one warning serves for the pole of every lattice. */
static void pass_on_warnings(const Ladder *ladder)
{
    const ContinuumJob *const job = ladder->job;
    Notes *const notes = job->engine->notes;
    const bool uses_masses = !grid_is_curve(&ladder->grid) && job->purpose != FOR_ORIGIN;
    const Doubts unspoken = DOUBT_M_POLE | (uses_masses ? 0 : DOUBT_Z);
    const bool is_only_drawn = job->purpose == FOR_PICTURE;
    CLEANUP(text_free) Text messages = {0};
    Doubts doubts = 0;
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++) {
        doubts |= rung->doubts;
        if (is_only_drawn || (rung->doubts && !(rung->doubts & ~unspoken)))
            continue;
        rung_collect_messages(rung, &messages);
        table_add_provenance(job->table, text_string(&rung->warnings));
    }
    messages_show(&messages);
    notes->doubts |= doubts & ~unspoken;
    if (is_only_drawn && (doubts & ~unspoken))
        note_warning(notes,
                     "%s: some runs behind the picture's curve have warned; --curve shows why",
                     continuum_label(&ladder->scales->theory).text);
    if (uses_masses && (doubts & DOUBT_M_POLE) && continuum_long_axes(&ladder->scales->theory) > 0)
        note_doubt(notes, DOUBT_M_POLE,
                   "%s: m_pole is only an upper bound, on some of the lattices",
                   continuum_label(&ladder->scales->theory).text);
}

bool ladder_report(const Ladder *ladder)
{
    const ContinuumJob *const job = ladder->job;
    pass_on_warnings(ladder);
    if (job->purpose != FOR_RESULT)
        return true;
    CLEANUP(text_free) Text pipe = {0};
    ladder_describe(ladder, &pipe);
    if (job->engine->prints_pipe)
        fprintf(stderr, "%s\n", pipe.data);
    return !job->lattices || write_lattices(job->lattices, ladder);
}
