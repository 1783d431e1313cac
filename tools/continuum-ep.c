#include <string.h>

#include "base/memory.h"
#include "base/signals.h"
#include "continuum/continuum_options.h"
#include "continuum/loops.h"
#include "continuum/units.h"
#include "draw/figure.h"
#include "drive/continuum/passes.h"
#include "drive/continuum/picture.h"
#include "stats/linear.h"

#define PICTURE_SHARE 0.25     /* of the budget, for a curve that is only drawn */
#define PICTURE_PRECISION 0.02 /* which is about a line's width */

typedef struct {
    ContinuumJob job;
    int loops;
    double reach;
    const char *picture;
    bool curve, prints_pipe;
    TableWriter table;
} Task;

static void put_quantity(TableWriter *table, const Continuum *theory, int quantity, Estimate result)
{
    const char *const name = quantity_name(quantity);
    if (quantity != RESULT_U1)
        table_put_estimate(table, name, result.value + units_shift(theory, name, 0), result.error);
}

static bool write_loops(Task *task, const Continuum *theory)
{
    const Continuum centred = continuum_centred(theory);
    const Quantities minimum = loops_minimum(&centred, task->loops);
    if (isnan(minimum.of[RESULT_U2].value))
        note_remark(&task->table.notes, "%s: the expansion has no real minimum",
                    continuum_label(theory).text);
    table_put_continuum(&task->table, theory);
    table_put_count(&task->table, "loops", (uint64_t)task->loops);
    for (int i = 0; i < QUANTITIES; i++)
        put_quantity(&task->table, theory, i, (Estimate){minimum.of[i].value, NAN});
    return table_end_row(&task->table);
}

static void put_start(TableWriter *table, const Scales *scales)
{
    table_put_continuum(table, &scales->theory);
    table_put_text(table, "potential", "legendre");
    table_put_text(table, "phase",
                   scales->centred.source != 0     ? "none"
                   : scales->phase == PHASE_BROKEN ? "broken"
                                                   : "symmetric");
}

static bool write_row(TableWriter *table, const Ladder *ladder)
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

static bool write_curve(TableWriter *table, const Scales *scales, const Curve *curve)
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

static bool take_limit(Task *task, Ladder *ladder, double budget)
{
    if (!passes_run(ladder, budget))
        return false;
    CLEANUP(text_free) Text messages = {0};
    CLEANUP(text_free) Text pipe = {0};
    for (const Probe *probe = ladder->rungs; probe < ladder->rungs + RUNGS; probe++) {
        messages_collect(&messages, &probe->messages);
        table_add_provenance(&task->table, text_string(&probe->warnings));
        task->table.notes.doubts |= probe->doubts;
    }
    messages_show(&messages);
    ladder_describe(ladder, &pipe);
    if (task->prints_pipe && (task->curve || !ladder->source_step))
        fprintf(stderr, "%s\n", pipe.data);
    return true;
}

/* The potential does not depend on the source, so its curve is that of the even theory. */
static bool find_curve(Task *task, const ContinuumJob *job, const Continuum *theory, Scales *scales,
                       Ladder *ladder, Curve *curve)
{
    Continuum even = *theory;
    even.source = continuum_shift(theory).slope;
    if (!scales_find(job, &even, scales))
        return false;
    scales->theory = *theory;
    *ladder = (Ladder){job, scales, .source_step = curve_source_step(scales, task->reach)};
    return take_limit(task, ladder, job->goal.budget - scales->work) &&
           (curve_of(ladder, curve) ||
            note_failure(job->notes, "%s: the curve is too noisy to be convex; raise --budget",
                         continuum_label(theory).text));
}

static bool find_row(Task *task, const ContinuumJob *job, const Continuum *theory, Scales *scales,
                     Ladder *ladder)
{
    if (job->aim == QUANTITY_F && theory->dimensions == 3)
        return note_failure(job->notes, "%s: the vacuum energy is given in one and two dimensions",
                            continuum_label(theory).text);
    if (continuum_centred(theory).source != 0 && job->aim < RESULTS &&
        (job->aim == RESULT_G_V || result_derivative((Result)job->aim) > 4))
        return note_failure(job->notes,
                            "%s: with a source there is no %s; aim at another column with --of",
                            continuum_label(theory).text, quantity_name(job->aim));
    if (!scales_find(job, theory, scales))
        return false;
    if (job->aim != QUANTITY_F && !(fabs(scales->model.of[job->aim].value) > 0))
        return note_failure(
            job->notes,
            "%s: the phase is symmetric, and has no %s; aim at another column with --of",
            continuum_label(theory).text, quantity_name(job->aim));
    *ladder = (Ladder){job, .scales = scales};
    return take_limit(task, ladder, job->goal.budget - scales->work) &&
           write_row(&task->table, ladder);
}

static bool write_theory(Task *task, const Continuum *theory)
{
    ContinuumJob for_row = task->job, for_curve = task->job;
    if (task->picture && !task->curve) {
        for_curve.goal.budget *= PICTURE_SHARE;
        for_curve.goal.precision = fmax(for_row.goal.precision, PICTURE_PRECISION);
        for_curve.goal.quiet = true;
        for_row.goal.budget -= for_curve.goal.budget;
    }
    Scales scales, even_scales;
    CLEANUP(ladder_free) Ladder row = {0};
    CLEANUP(ladder_free) Ladder sources = {0};
    Curve curve;
    return (task->curve || find_row(task, &for_row, theory, &scales, &row)) &&
           (!(task->curve || task->picture) ||
            find_curve(task, &for_curve, theory, &even_scales, &sources, &curve)) &&
           (!task->curve || write_curve(&task->table, &even_scales, &curve)) &&
           (!task->picture || continuum_draw(task->curve ? &sources : &row, &curve, task->picture));
}

static void option_task(Command *command, Task *task, int *phase)
{
    ContinuumJob *const job = &task->job;
    option_number(command, "precision X", &job->goal.precision, 1e-9, 1,
                  "the relative error wanted (0.05)");
    option_choice(command, "of " RESULT_NAMES "|m_pole|f", &job->aim,
                  "the column that is to have it (lambda_r)");
    option_number(
        command, "budget SECONDS", &job->goal.budget, 0.01, 1e7,
        "the most work for each theory, counted in the CPU seconds of a usual core (600)");
    option_choice(command, "phase " PHASE_NAMES, phase, "report at 0, or in one well (auto)");
    option_count(command, "seed N", &job->seed, 0, "the seed, which fixes the table (1)");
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
    option_text(command, "keep DIR", &job->folder,
                "keep the rows in this folder, and go on from any that it has")
        ->unrecorded = true;
    option_flag(command, "pipe", &task->prints_pipe,
                "print on standard error a plain pipe that gives the same rows on each lattice")
        ->unrecorded = true;
    option_flag(command, "quiet,q", &job->goal.quiet, "leave out the forecast of the cost")
        ->unrecorded = true;
}

int main(int argc, char **argv)
{
    CLEANUP(continuum_options_free) ContinuumOptions options = {0};
    Runner runner = {0};
    Task task = {
        .job = {{.precision = 0.05, .budget = 600}, RESULT_LAMBDA_R, .seed = 1, .runner = &runner}};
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
    option_runner(&command, &runner);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    size_t count;
    SCOPED ContinuumItem *items = options_continua(&command, &options, &count);
    figure_check_name("--plot", task.picture);
    if (task.picture && count > 1)
        usage_error("--plot draws one theory");
    if (task.loops && (task.picture || task.curve))
        usage_error("--loops goes with neither --curve nor --plot");
    if (task.reach && !task.picture && !task.curve)
        usage_error("--reach goes with --curve or --plot");
    for (size_t i = 0; i < count && phase == PHASE_BROKEN; i++)
        if (items[i].theory.dimensions == 1)
            usage_error("one dimension has no broken phase");
    if (job->aim == RESULT_U1)
        usage_error("--of: U1 is the source itself");
    job->phase = (Phase)phase;

    numerics_init();
    if (!table_writer_open(&task.table, &command))
        return EXIT_BAD_DATA;
    task.table.lists_doubts = true;
    job->notes = &task.table.notes;
    signals_allow_clean_stop();
    bool ok = true;
    for (job->progress = progress_start(count); job->progress.done < count && ok && !signals_stop();
         job->progress.done++) {
        const ContinuumItem *const item = &items[job->progress.done];
        continuum_carry(&task.table, item->carried, false);
        ok = table_goes_on(&task.table, task.loops ? write_loops(&task, &item->theory)
                                                   : write_theory(&task, &item->theory));
    }
    progress_clear();
    runner_close(&runner);
    const int status = table_writer_close(&task.table, ok);
    signals_raise_stop();
    return status;
}
