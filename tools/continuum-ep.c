#include "base/memory.h"
#include "base/signals.h"
#include "continuum/continuum_options.h"
#include "draw/figure.h"
#include "drive/continuum/task.h"
#include "lattice/one_component.h"
#include "stats/linear.h"

enum { BOTH_POTENTIALS, ONLY_LEGENDRE, ONLY_CONSTRAINT };

typedef struct {
    ContinuumTask task;
    int phase, potential;
    const char *picture_path, *lattices_path;
} Request;

static void option_request(Command *command, Request *request)
{
    ContinuumTask *const task = &request->task;
    ContinuumJob *const job = &task->job;
    option_number(command, "precision X", &job->precision, 1e-9, 1,
                  "the relative error wanted (0.05)");
    option_choice(command, "of " RESULT_NAMES_OF_ONE "|m_pole|f|stiffness", &job->aim,
                  "the column that is to have it (lambda_r; with --wells, phi0 of each, which the "
                  "pressure follows)");
    option_choice(command, "phase " PHASE_NAMES, &request->phase,
                  "report at 0, or in one well (auto)");
    option_flag(
        command, "wells", &task->wants_wells,
        "write a row for the true and for the false vacuum, with the pressure between them");
    option_flag(command, "curve", &task->wants_curve,
                "write U and U1 against phibar instead; the precision is then that of the last U");
    option_choice(command, "potential both|legendre|constraint", &request->potential,
                  "the curves, of which the constraint potential's exists only in one dimension at "
                  "a temperature (both)");
    option_number(
        command, "reach PHI", &task->reach, 0, MAX_COUPLING,
        "about how far the curve goes from its centre (until the quartic term dominates)");
    option_text(command, "plot FILE", &request->picture_path,
                "also draw U - J phi to a .pdf, .png or .svg file: several temperatures together, "
                "or else beside the loop expansion and the extrapolation");
    option_integer(command, "loops 1|2", &task->loops, 1, 2,
                   "write the row of the continuum's loop expansion instead, with no sampling; at "
                   "a temperature there is only one loop");
    option_text(command, "lattices FILE", &request->lattices_path,
                "also write a row for each lattice that was used, with its bare couplings, its "
                "statistics and its results");
    option_engine(
        command, job->engine,
        "the most work for each theory, counted in the CPU seconds of a usual core (600)");
}

static void check_request(const Command *command, const Request *request)
{
    const ContinuumTask *const task = &request->task;
    const bool has_curves = request->picture_path || task->wants_curve;
    const int aim = task->job.aim;
    figure_check_name("--plot", request->picture_path);
    if (task->loops && (has_curves || task->wants_wells))
        usage_error("--loops goes with none of --curve, --wells and --plot");
    if (task->loops && request->lattices_path)
        usage_error("--loops uses no lattices, so --lattices does not apply");
    if (task->wants_wells && task->wants_curve)
        usage_error("give either --wells or --curve");
    if (task->reach && !has_curves)
        usage_error("--reach goes with --curve or --plot");
    if (command_has(command, "potential") && !has_curves)
        usage_error("--potential goes with --curve or --plot");
    if (aim == RESULT_U1)
        usage_error("--of: U1 is the source itself");
    if (task->wants_wells &&
        (aim > QUANTITY_M_POLE || (aim < QUANTITY_M_POLE && result_derivative((Result)aim) > 4)))
        usage_error("--of: the rows of --wells have no %s", quantity_name(aim));
}

static void check_theory(const Request *request, const Continuum *theory, const Continuum *first)
{
    if (request->phase == PHASE_BROKEN && theory->dimensions == 1)
        usage_error("one dimension has no broken phase");
    if (request->phase == PHASE_BROKEN && theory->other_components > 0 &&
        !continuum_can_order(theory))
        usage_error("in two dimensions%s several components have no broken phase",
                    theory->dimensions > 2 ? " of space" : "");
    const char *const defect = components_defect(theory->other_components + 1, NEEDS_ONE_WELL);
    if (request->task.wants_wells && defect)
        usage_error("--wells: %s", defect);
    if (request->potential == ONLY_CONSTRAINT && continuum_long_axes(theory) > 0)
        usage_error("the constraint potential has a limit of its own only in one dimension, at a "
                    "--temperature above 0");
    if (request->picture_path && theory != first && !continuum_differ_in_temperature(theory, first))
        usage_error("--plot draws one theory, at one temperature or several");
}

static bool write_theories(const ContinuumTask *task, const ContinuumItem *items, size_t count)
{
    const ContinuumJob *const job = &task->job;
    signals_allow_clean_stop();
    Progress *const progress = &job->engine->progress;
    bool ok = true;
    for (*progress = progress_start(count); progress->done < count && ok && !signals_stop();
         progress->done++) {
        const ContinuumItem *const item = &items[progress->done];
        continuum_carry(job->table, item->carried, false);
        if (job->lattices)
            continuum_carry(job->lattices, item->carried, false);
        ok = table_goes_on(job->table, continuum_do(task, &item->theory));
    }
    progress_clear();
    return ok;
}

static int run(const Command *command, const Request *request, const ContinuumItem *items,
               size_t count)
{
    Command for_lattices = *command;
    for_lattices.output = request->lattices_path;
    for_lattices.columns = for_lattices.shown = NULL;
    TableWriter table, lattices = {0};
    if (!table_writer_open(&table, command))
        return EXIT_BAD_DATA;
    if (request->lattices_path && !table_writer_open(&lattices, &for_lattices))
        return table_writer_close(&table, false);
    table.lists_doubts = lattices.lists_doubts = true;
    table_expect_continua(&table, items, count);
    table_expect_continua(&lattices, items, count);

    CLEANUP(continuum_picture_free) ContinuumPicture picture = {0};
    ContinuumTask task = request->task;
    task.picture = request->picture_path ? &picture : NULL;
    task.job.table = &table;
    task.job.lattices = request->lattices_path ? &lattices : NULL;
    task.job.engine->notes = &table.notes;
    const bool ok = write_theories(&task, items, count),
               is_drawn = continuum_picture_draw(&picture, request->picture_path),
               has_lattices = !request->lattices_path || table_writer_close(&lattices, ok) == 0;
    task.job.engine->notes = NULL;
    table.item_failed = table.item_failed || !has_lattices || !is_drawn;
    return table_writer_close(&table, ok);
}

int main(int argc, char **argv)
{
    CLEANUP(continuum_options_free) ContinuumOptions options = {0};
    Runner runner = {0};
    Engine engine = {.budget = 600, .runner = &runner};
    Request request = {.task.job = {.engine = &engine, .precision = 0.05, .aim = RESULT_LAMBDA_R}};
    CLEANUP(command_free)
    Command command = {
        .name = "continuum-ep",
        .summary = "go from continuum couplings to the effective potential of the continuum",
        .description =
            "Writes the Legendre row in physical units, at zero spacing and infinite volume. Pilot "
            "runs find the phase and the mass. Five lattices of one length are then measured as "
            "auto-ep would, and extrapolated. The errors cover the noise, the form of the "
            "extrapolation and the finite volume; error_noise, error_form and error_volume give "
            "those parts for the column of --of. The scheme is MS-bar, which in two dimensions is "
            "normal ordering at the mass --scale. At a --temperature the masses are screening "
            "masses, and each row has the free energy f too.",
        .example =
            "continuum-ep --dimensions 2 --m2 1 --lambda 24 --scale 1 --precision 0.02 --show "
            "U2,U4,g"};
    option_continuum(&command, &options);
    option_request(&command, &request);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    size_t count;
    SCOPED ContinuumItem *items = options_continua(&command, &options, &count);
    ContinuumTask *const task = &request.task;
    if (task->wants_wells && !command_has(&command, "of"))
        task->job.aim = RESULT_PHI0;
    task->job.phase = (Phase)request.phase;
    task->job.is_of_well = task->wants_wells;
    task->wants_full_rows = command_has_temperature(&command);
    task->wants_legendre = request.potential != ONLY_CONSTRAINT;
    task->wants_constraint = request.potential != ONLY_LEGENDRE;
    check_request(&command, &request);
    for (size_t i = 0; i < count; i++)
        check_theory(&request, &items[i].theory, &items->theory);
    table_check_wanted(&command, items->carried);

    numerics_init();
    const int status = run(&command, &request, items, count);
    runner_close(&runner);
    signals_raise_stop();
    return status;
}
