#include <string.h>

#include "base/memory.h"
#include "base/signals.h"
#include "draw/figure.h"
#include "drive/auto/refine.h"
#include "drive/curve_picture.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "lattice/label.h"
#include "potential/methods/methods.h"
#include "stats/linear.h"

typedef struct {
    Goal goal;
    Stages stages;
    int phase, potential;
    uint64_t seed;
    const char *folder, *picture;
    bool curve, prints_pipe;
    Progress progress;
    Runner runner;
    TableWriter table;
    CurvePicture drawing;
} Job;

static bool copy_rows(Spool *from, const Theory *theory, Job *job)
{
    TableWriter *const to = &job->table;
    const char *const unwanted = job->potential == ONLY_LEGENDRE     ? "constraint"
                                 : job->potential == ONLY_CONSTRAINT ? "legendre"
                                                                     : "";
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(from), "the fit's output");
    bool has_row = false;
    while (table_next(&table)) {
        const int potential = table_find(&table, "potential");
        if (potential >= 0 && !strcmp(table_cell(&table, potential), unwanted))
            continue;
        has_row = true;
        table_add_provenance(to, text_string(&table.provenance));
        for (int column = 0; column < table.header.count; column++) {
            const char *const name = table.header.columns[column].name;
            if (!strcmp(name, DOUBTS_COLUMN))
                to->notes.doubts |= doubts_parse(table_cell(&table, column));
            else if (!word_is_listed(" tail_share cut_share wanted_low wanted_high extent volume ",
                                     name, strlen(name)))
                table_put_text(to, name, table_cell(&table, column));
            if (!strcmp(name, "lambda") && to->expects[PARAMETER_SEXTIC] && theory->sextic == 0)
                table_put_parameter(to, "sextic", 0);
        }
        if (!table_end_row(to))
            return false;
    }
    return !table_failed(&table) &&
           (has_row || note_failure(&to->notes, "%s: the fit gives only the other potential",
                                    theory_label(theory).text));
}

/* The Legendre potential has no wells to mark. */
static bool fit_curve(const Job *job, Campaign *campaign, Pipe *fit)
{
    return campaign_fit(campaign,
                        job->goal.wants_wells && !job->curve ? " --curve --potential constraint"
                                                             : " --curve",
                        fit) &&
           (pipe_succeeded(fit) || pipe_report_failure(fit));
}

static void show_messages(const Campaign *campaign, const Pipe *fit)
{
    CLEANUP(text_free) Text messages = {0};
    campaign_collect_messages(campaign, &messages);
    messages_show(&messages);
    messages_show(&fit->messages);
}

static bool write_theory(Job *job, const Ensemble *ensemble)
{
    const Theory *const theory = &ensemble->theory;
    CLEANUP(campaign_free)
    Campaign campaign = {
        {&job->stages, *theory, .phase = (Phase)job->phase, .source = ensemble->source},
        job->seed,
        job->folder,
        &job->progress,
        .runner = &job->runner};
    CLEANUP(pipe_free) Pipe fit = {0};
    CLEANUP(pipe_free) Pipe curve = {0};
    if (!campaign_start(&campaign, &job->goal) ||
        !refine(&campaign, &job->goal, &fit, &job->table.notes))
        return false;
    show_messages(&campaign, &fit);
    CLEANUP(text_free) Text pipe = {0};
    campaign_describe(&campaign, &pipe);
    if (job->prints_pipe)
        fprintf(stderr, "%s%s\n", pipe.data,
                job->curve              ? " --curve"
                : job->goal.wants_wells ? " --wells"
                                        : "");
    return (job->curve || copy_rows(&fit.output, theory, job)) &&
           (!job->goal.wants_curve || fit_curve(job, &campaign, &curve)) &&
           (!job->curve || copy_rows(&curve.output, theory, job)) &&
           (!job->picture || curve_picture_add(&job->drawing, ensemble, &curve.output,
                                               job->goal.wants_wells ? &fit.output : NULL));
}

static void option_stages(Command *command, Stages *stages)
{
    option_text(
        command, "cluster-gen COMMAND", &stages->cluster_gen,
        "another program for this stage; it gets --size, --m2, --lambda, -n and --seed, "
        "and may get --sextic, --source, --every, --multicanonical, --one-well and --thermalize");
    option_text(command, "constrain-gen COMMAND", &stages->constrain_gen,
                "likewise; it gets the first five and --phibar, and may get --sextic");
    option_text(command, "measure COMMAND", &stages->measure, "likewise; it gets no options");
    option_text(command, "average COMMAND", &stages->average,
                "likewise, with no options; it is run only for constrained ensembles");
    option_text(command, "fit-ep COMMAND", &stages->fit_ep,
                "likewise; it gets --method and --phase, and may get --curve, --potential, --wells "
                "and --source");
}

static void check_options(const Job *job)
{
    const Goal *const goal = &job->goal;
    if (job->potential == ONLY_LEGENDRE &&
        (!strcmp(goal->column, "barrier") || (goal->wants_wells && !job->curve)))
        usage_error("the barrier and the wells belong to the constraint potential, which "
                    "--potential leaves out");
    if (!strcmp(goal->column, goal->wants_wells ? "m_pole" : "weight"))
        usage_error("--of %s %s with --wells", goal->column,
                    goal->wants_wells ? "does not go" : "goes");
    figure_check_name("--plot", job->picture);
}

int main(int argc, char **argv)
{
    static const char *const columns[] = {"lambda_r", "g",       "m_r",    "Z",     "phi0", "U2",
                                          "U3",       "U4",      "U6",     "U8",    "r6",   "r8",
                                          "g_v",      "barrier", "m_pole", "weight"};
    CLEANUP(theory_options_free) TheoryOptions theory = {0};
    Job job = {{.precision = 0.05, .budget = 300}, .seed = 1};
    int column = 0;
    CLEANUP(command_free)
    Command command = {
        .name = "auto-ep",
        .summary = "go from bare couplings to the effective potential, to a given precision",
        .description = "Writes fit-ep's rows. A short pilot run finds the phase and chooses the "
                       "ensembles and the "
                       "fit; runs are then added until the Legendre row, or the barrier, has the "
                       "precision. If the "
                       "budget runs out, or on Ctrl-C, it writes the best result so far, and says "
                       "what would help.",
        .example =
            "auto-ep --size 48x48 --m2 -1.15 --lambda 6 --precision 0.02 --show m_r,lambda_r"};
    option_theory(&command, &theory);
    option_number(&command, "precision X", &job.goal.precision, 1e-9, 1,
                  "the relative error wanted (0.05)");
    option_choice(&command,
                  "of lambda_r|g|m_r|Z|phi0|U2|U3|U4|U6|U8|r6|r8|g_v|barrier|m_pole|weight",
                  &column, "the column that is to have it (lambda_r; with --wells, U2 of each)");
    option_number(
        &command, "budget SECONDS", &job.goal.budget, 0.01, 1e7,
        "the most work for each theory, counted in the CPU seconds of a usual core (300)");
    option_choice(&command, "phase " PHASE_NAMES, &job.phase, "report at 0, or in one well (auto)");
    option_count(&command, "seed N", &job.seed, 0, "the seed, which fixes the table (1)");
    option_choice(&command, "potential " POTENTIAL_NAMES, &job.potential,
                  "the rows to write (both)");
    option_flag(&command, "curve", &job.curve, "write U and U1 against phibar instead");
    option_flag(&command, "wells", &job.goal.wants_wells,
                "write instead a row for each local minimum of the constraint potential, and mark "
                "them in --plot");
    option_parameter(&command, &theory, PARAMETER_SOURCE)->help =
        "tilt the potential by -J phibar, for --curve or else for --wells (0)";
    option_text(&command, "plot FILE", &job.picture,
                "also draw both potentials, with their errors, to a .pdf, .png or .svg file");
    option_text(&command, "keep DIR", &job.folder,
                "keep the rows in this folder, and go on from any that it has")
        ->unrecorded = true;
    option_flag(&command, "pipe", &job.prints_pipe,
                "print on standard error a plain pipe that gives the same rows")
        ->unrecorded = true;
    option_flag(&command, "quiet,q", &job.goal.quiet, "leave out the forecast of the cost")
        ->unrecorded = true;
    option_runner(&command, &job.runner);
    option_stages(&command, &job.stages);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &theory);
    CLEANUP(ensemble_list_free) EnsembleList theories = options_ensembles(&theory);
    job.goal.wants_wells = job.goal.wants_wells || command_has(&command, "source");
    for (size_t i = 0; i < theories.count; i++)
        job.goal.wants_wells = job.goal.wants_wells || theories.items[i].source != 0;
    job.goal.column = job.goal.wants_wells && !command_has(&command, "of") ? "U2" : columns[column];
    job.goal.wants_curve = job.curve || job.picture;
    job.goal.wants_constraint = job.potential == ONLY_CONSTRAINT;
    check_options(&job);

    numerics_init();
    if (!table_writer_open(&job.table, &command))
        return EXIT_BAD_DATA;
    for (size_t i = 0; i < theories.count; i++)
        table_expect(&job.table, &theories.items[i].theory);
    job.table.lists_doubts = true;
    signals_allow_clean_stop();
    bool ok = true;
    for (job.progress = progress_start(theories.count);
         job.progress.done < theories.count && ok && !signals_stop(); job.progress.done++) {
        table_carry(&job.table, theories.carried[job.progress.done]);
        ok = table_goes_on(&job.table, write_theory(&job, &theories.items[job.progress.done]));
    }
    progress_clear();
    runner_close(&job.runner);
    job.table.item_failed = !curve_picture_draw(&job.drawing, job.picture) || job.table.item_failed;
    curve_picture_free(&job.drawing);
    const int status = table_writer_close(&job.table, ok);
    signals_raise_stop();
    return status;
}
