#include "base/memory.h"
#include "base/signals.h"
#include "continuum/continuum_options.h"
#include "draw/figure.h"
#include "drive/continuum/limit.h"
#include "drive/continuum/picture.h"
#include "drive/continuum/rows.h"
#include "stats/linear.h"

#define PICTURE_SHARE 0.25     /* of the budget, for a curve that is only drawn */
#define PICTURE_PRECISION 0.02 /* which is about a line's width */

typedef struct {
    ContinuumJob job;
    int loops;
    double reach;
    const char *picture, *lattices_path;
    bool curve;
    TableWriter table, lattices;
} Task;

/* `is_written` says that it is the limit which the table gets. */
static bool take_limit(Task *task, Ladder *ladder, double budget, bool is_written)
{
    if (!limit_pursue(ladder, budget))
        return false;
    CLEANUP(text_free) Text messages = {0};
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++) {
        rung_collect_messages(rung, &messages);
        table_add_provenance(&task->table, text_string(&rung->warnings));
        task->table.notes.doubts |= rung->doubts;
    }
    messages_show(&messages);
    CLEANUP(text_free) Text pipe = {0};
    ladder_describe(ladder, &pipe);
    if (is_written && task->job.engine->prints_pipe)
        fprintf(stderr, "%s\n", pipe.data);
    return !is_written || !task->lattices_path || continuum_write_lattices(&task->lattices, ladder);
}

/* The potential does not depend on the source, so its curve is that of the even theory. */
static bool find_curve(Task *task, const ContinuumJob *job, const Continuum *theory, Scales *scales,
                       Ladder *ladder, Curve *curve)
{
    Continuum even = *theory;
    even.source = continuum_shift(theory).slope;
    if (!scales_find(job, &even, scales))
        return false;
    if (scales_have_ring(scales))
        return note_failure(job->engine->notes,
                            "%s: the field is ordered, and no box is long enough for the curve at "
                            "small sources; give a list to --source, with --of phi0",
                            continuum_label(theory).text);
    scales->theory = *theory;
    *ladder = (Ladder){job, scales, .source_step = curve_source_step(scales, task->reach)};
    return take_limit(task, ladder, job->engine->budget, task->curve) &&
           (curve_of(ladder, curve) ||
            note_failure(job->engine->notes,
                         "%s: the curve is too noisy to be convex; raise --budget",
                         continuum_label(theory).text));
}

static bool find_row(Task *task, const ContinuumJob *job, const Continuum *theory, Scales *scales,
                     Ladder *ladder)
{
    if (job->aim == QUANTITY_F && theory->dimensions == 3)
        return note_failure(job->engine->notes,
                            "%s: the vacuum energy is given in one and two dimensions",
                            continuum_label(theory).text);
    if (continuum_centred(theory).source != 0 && job->aim < QUANTITY_M_POLE &&
        (job->aim == RESULT_G_V || result_derivative((Result)job->aim) > 4))
        return note_failure(job->engine->notes,
                            "%s: with a source there is no %s; aim at another column with --of",
                            continuum_label(theory).text, quantity_name(job->aim));
    if (!scales_find(job, theory, scales))
        return false;
    if (scales_have_ring(scales) && job->aim != RESULT_PHI0 && job->aim != QUANTITY_STIFFNESS)
        return note_failure(
            job->engine->notes,
            "%s: the field is ordered, and Goldstone bosons leave the potential's derivatives "
            "without a limit; give --of phi0 or --of stiffness, or a --source",
            continuum_label(theory).text);
    if (job->aim == QUANTITY_STIFFNESS && !scales_have_ring(scales))
        return note_failure(job->engine->notes,
                            "%s: only an ordered field with several components and no source has a "
                            "stiffness; aim at another column with --of",
                            continuum_label(theory).text);
    if (job->aim != QUANTITY_F && !(fabs(scales->model.of[job->aim].value) > 0))
        return note_failure(
            job->engine->notes,
            "%s: the phase is symmetric, and has no %s; aim at another column with --of",
            continuum_label(theory).text, quantity_name(job->aim));
    *ladder = (Ladder){job, .scales = scales};
    const double share = task->picture ? 1 - PICTURE_SHARE : 1;
    return take_limit(task, ladder, share * job->engine->budget, true) &&
           continuum_write_row(&task->table, ladder);
}

static bool write_theory(Task *task, const Continuum *theory)
{
    Engine *const engine = task->job.engine;
    engine_begin(engine, continuum_label(theory));
    Scales scales, even_scales;
    CLEANUP(ladder_free) Ladder row = {0};
    if (!task->curve && !find_row(task, &task->job, theory, &scales, &row))
        return false;
    if (!task->curve && !task->picture)
        return true;
    ContinuumJob for_curve = task->job;
    const bool was_quiet = engine->quiet;
    if (!task->curve) {
        for_curve.precision = fmax(for_curve.precision, PICTURE_PRECISION);
        engine->quiet = true;
    }
    CLEANUP(ladder_free) Ladder sources = {0};
    Curve curve;
    const bool has_curve = find_curve(task, &for_curve, theory, &even_scales, &sources, &curve);
    engine->quiet = was_quiet;
    return has_curve &&
           (!task->curve || continuum_write_curve(&task->table, &even_scales, &curve)) &&
           (!task->picture || continuum_draw(task->curve ? &sources : &row, &curve, task->picture));
}

static bool write_theories(Task *task, const ContinuumItem *items, size_t count)
{
    signals_allow_clean_stop();
    Progress *const progress = &task->job.engine->progress;
    bool ok = true;
    for (*progress = progress_start(count); progress->done < count && ok && !signals_stop();
         progress->done++) {
        const ContinuumItem *const item = &items[progress->done];
        continuum_carry(&task->table, item->carried, false);
        if (task->lattices_path)
            continuum_carry(&task->lattices, item->carried, false);
        ok = table_goes_on(&task->table, task->loops ? continuum_write_loops(
                                                           &task->table, &item->theory, task->loops)
                                                     : write_theory(task, &item->theory));
    }
    return ok;
}

static void option_task(Command *command, Task *task, int *phase)
{
    ContinuumJob *const job = &task->job;
    option_number(command, "precision X", &job->precision, 1e-9, 1,
                  "the relative error wanted (0.05)");
    option_choice(command, "of " RESULT_NAMES_OF_ONE "|m_pole|f|stiffness", &job->aim,
                  "the column that is to have it (lambda_r)");
    option_choice(command, "phase " PHASE_NAMES, phase, "report at 0, or in one well (auto)");
    option_flag(command, "curve", &task->curve,
                "write U and U1 against phibar instead; the precision is then that of the last U");
    option_number(
        command, "reach PHI", &task->reach, 0, MAX_COUPLING,
        "about how far the curve goes from its centre (until the quartic term dominates)");
    option_text(
        command, "plot FILE", &task->picture,
        "also draw the curve beside one and two loops, and the extrapolation, to a .pdf, .png "
        "or .svg file");
    option_integer(command, "loops 1|2", &task->loops, 1, 2,
                   "write the row of the continuum's loop expansion instead, with no sampling");
    option_text(command, "lattices FILE", &task->lattices_path,
                "also write a row for each lattice that was used, with its bare couplings, its "
                "statistics and its results");
    option_engine(
        command, job->engine,
        "the most work for each theory, counted in the CPU seconds of a usual core (600)");
}

int main(int argc, char **argv)
{
    CLEANUP(continuum_options_free) ContinuumOptions options = {0};
    Runner runner = {0};
    Engine engine = {.budget = 600, .runner = &runner};
    Task task = {.job = {.engine = &engine, .precision = 0.05, .aim = RESULT_LAMBDA_R}};
    ContinuumJob *const job = &task.job;
    int phase = PHASE_AUTO;
    CLEANUP(command_free)
    Command command = {
        .name = "continuum-ep",
        .summary = "go from continuum couplings to the effective potential of the continuum",
        .description =
            "Writes the Legendre row in physical units, at zero spacing and infinite volume. Pilot "
            "runs find the phase and the mass. Five lattices of one length are then measured as "
            "auto-ep would, and extrapolated. The errors cover the noise, the form of the "
            "extrapolation and the finite volume; error_noise, error_form and error_volume give "
            "those "
            "parts for the column of --of. The scheme is MS-bar, which in two dimensions is normal "
            "ordering at the mass --scale.",
        .example =
            "continuum-ep --dimensions 2 --m2 1 --lambda 24 --scale 1 --precision 0.02 --show "
            "U2,U4,g"};
    option_continuum(&command, &options);
    option_task(&command, &task, &phase);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    size_t count;
    SCOPED ContinuumItem *items = options_continua(&command, &options, &count);
    figure_check_name("--plot", task.picture);
    if (task.picture && count > 1)
        usage_error("--plot draws one theory");
    if (task.loops && (task.picture || task.curve))
        usage_error("--loops goes with neither --curve nor --plot");
    if (task.loops && task.lattices_path)
        usage_error("--loops uses no lattices, so --lattices does not apply");
    table_check_wanted(&command, items->carried);
    if (task.reach && !task.picture && !task.curve)
        usage_error("--reach goes with --curve or --plot");
    for (size_t i = 0; i < count && phase == PHASE_BROKEN; i++)
        if (items[i].theory.dimensions == 1)
            usage_error("one dimension has no broken phase");
        else if (items[i].theory.dimensions == 2 && items[i].theory.other_components > 0)
            usage_error("in two dimensions several components have no broken phase");
    if (job->aim == RESULT_U1)
        usage_error("--of: U1 is the source itself");
    job->phase = (Phase)phase;

    numerics_init();
    Command for_lattices = command;
    for_lattices.output = task.lattices_path;
    for_lattices.columns = for_lattices.shown = NULL;
    if (!table_writer_open(&task.table, &command))
        return EXIT_BAD_DATA;
    if (task.lattices_path && !table_writer_open(&task.lattices, &for_lattices))
        return table_writer_close(&task.table, false);
    task.table.lists_doubts = task.lattices.lists_doubts = true;
    table_expect_continua(&task.table, items, count);
    table_expect_continua(&task.lattices, items, count);
    engine.notes = &task.table.notes;
    const bool ok = write_theories(&task, items, count);
    progress_clear();
    runner_close(&runner);
    const bool has_lattices = !task.lattices_path || table_writer_close(&task.lattices, ok) == 0;
    task.table.item_failed = task.table.item_failed || !has_lattices;
    const int status = table_writer_close(&task.table, ok);
    signals_raise_stop();
    return status;
}
