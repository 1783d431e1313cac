#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "draw/figure.h"
#include "drive/auto/campaign.h"
#include "drive/curve_picture.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "lattice/convention.h"
#include "lattice/label.h"
#include "potential/methods/methods.h"
#include "stats/linear.h"

typedef struct {
    Engine engine;
    Aim aim;
    double precision;
    int phase, potential;
    const char *picture;
    bool curve;
    TableWriter table;
    CurvePicture drawing;
} Job;

/* After the column `name`: what other theories of the list have there, and this one has not. */
static void put_missing(TableWriter *to, const Theory *theory, const char *name)
{
    const bool lacks_components =
        to->expects[PARAMETER_COMPONENTS] && theory_components(theory) == 1;
    if (!strcmp(name, "lambda") && to->expects[PARAMETER_SEXTIC] && theory->sextic == 0)
        table_put_parameter(to, "sextic", 0);
    if (lacks_components && !strcmp(name, theory->sextic == 0 ? "lambda" : "sextic"))
        table_put_parameter(to, "components", 1);
    if (lacks_components && !strcmp(name, "g_v_err"))
        table_put_estimate(to, "stiffness", NAN, NAN);
}

static bool copy_rows(Spool *from, const Theory *theory, Job *job)
{
    TableWriter *const to = &job->table;
    const char *const unwanted = job->potential == ONLY_LEGENDRE     ? "constraint"
                                 : job->potential == ONLY_CONSTRAINT ? "legendre"
                                                                     : "";
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(from), "the fit's output");
    const Doubts of_driver = to->notes.doubts;
    bool has_row = false;
    while (table_next(&table)) {
        const int potential = table_find(&table, "potential");
        if (table_find(&table, "more_rows") >= 0 ||
            (potential >= 0 && !strcmp(table_cell(&table, potential), unwanted)))
            continue;
        has_row = true;
        table_add_provenance(to, text_string(&table.provenance));
        for (int column = 0; column < table.header.count; column++) {
            const char *const name = table.header.columns[column].name;
            if (!strcmp(name, DOUBTS_COLUMN))
                to->notes.doubts = of_driver | doubts_parse(table_cell(&table, column));
            else if (!word_is_listed(" tail_share cut_share wanted_low wanted_high extent volume ",
                                     name, strlen(name)))
                table_put_text(to, name, table_cell(&table, column));
            put_missing(to, theory, name);
        }
        if (theory->convention == CONVENTION_KAPPA)
            table_put_parameter(to, "kappa",
                                number_tidy(convention_couplings(CONVENTION_KAPPA, theory).mass));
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
                        job->aim.wants_wells && !job->curve ? " --curve --potential constraint"
                                                            : " --curve",
                        fit) &&
           (pipe_succeeded(fit) || pipe_report_failure(fit));
}

static bool reach_precision(Job *job, Campaign *campaign)
{
    Engine *const engine = &job->engine;
    const Label label = theory_label(&campaign->design.theory);
    engine_begin(engine, label);
    const Study study = campaign_study(campaign);
    if (!campaign_start(campaign, engine->budget / 4) ||
        !engine_pursue(engine, &study, (Precision){.precision = job->precision}, engine->budget,
                       campaign->is_resumed))
        return false;
    if (pipe_succeeded(&campaign->fit))
        return true;
    pipe_report_failure(&campaign->fit);
    return note_failure(engine->notes, "%s: the fit failed", label.text);
}

static void show_runs(const Job *job, const Campaign *campaign)
{
    CLEANUP(text_free) Text messages = {0};
    campaign_collect_messages(campaign, &messages);
    messages_show(&messages);
    CLEANUP(text_free) Text pipe = {0};
    campaign_describe(campaign, &pipe);
    if (job->curve || job->aim.wants_wells)
        text_printf(&pipe, job->curve ? " --curve" : " --wells");
    if (job->engine.prints_pipe)
        fprintf(stderr, "%s\n", pipe.data);
}

static bool write_theory(Job *job, const Ensemble *ensemble)
{
    const Theory *const theory = &ensemble->theory;
    CLEANUP(campaign_free)
    Campaign campaign = {
        .engine = &job->engine,
        .aim = job->aim,
        .design = {.theory = *theory, .phase = (Phase)job->phase, .source = ensemble->source}};
    if (!reach_precision(job, &campaign))
        return false;
    show_runs(job, &campaign);
    Spool *const rows = &campaign.fit.output;
    CLEANUP(pipe_free) Pipe curve = {0};
    return (job->curve || copy_rows(rows, theory, job)) &&
           (!job->aim.wants_curve || fit_curve(job, &campaign, &curve)) &&
           (!job->curve || copy_rows(&curve.output, theory, job)) &&
           (!job->picture || curve_picture_add(&job->drawing, ensemble, &curve.output,
                                               job->aim.wants_wells ? rows : NULL));
}

static void option_stages(Command *command, Stages *stages)
{
    option_text(command, "cluster-gen COMMAND", &stages->cluster_gen,
                "another program for this stage; it gets --size, --m2, --lambda, -n and --seed, "
                "and may get --sextic, --components, --source, --every, --multicanonical, "
                "--one-well and --thermalize");
    option_text(
        command, "constrain-gen COMMAND", &stages->constrain_gen,
        "likewise; it gets the first five and --phibar, and may get --sextic and --components");
    option_text(command, "measure COMMAND", &stages->measure, "likewise; it gets no options");
    option_text(command, "average COMMAND", &stages->average,
                "likewise, with no options; it is run only for constrained ensembles");
    option_text(command, "fit-ep COMMAND", &stages->fit_ep,
                "likewise; it gets --method and --phase, and may get --curve, --potential, --wells "
                "and --source");
}

static void check_options(const Job *job)
{
    const Aim *const aim = &job->aim;
    if (job->potential == ONLY_LEGENDRE &&
        (!strcmp(aim->column, "barrier") || (aim->wants_wells && !job->curve)))
        usage_error("the barrier and the wells belong to the constraint potential, which "
                    "--potential leaves out");
    if (!strcmp(aim->column, aim->wants_wells ? "m_pole" : "weight"))
        usage_error("--of %s %s with --wells", aim->column,
                    aim->wants_wells ? "does not go" : "goes");
    figure_check_name("--plot", job->picture);
}

int main(int argc, char **argv)
{
    static const char *const columns[] = {
        "lambda_r", "g",  "m_r", "Z",   "phi0",    "U2",     "U3",     "U4",       "U6",
        "U8",       "r6", "r8",  "g_v", "barrier", "m_pole", "weight", "stiffness"};
    CLEANUP(theory_options_free) TheoryOptions theory = {0};
    Runner runner = {0};
    Job job = {.engine = {.budget = 300, .runner = &runner}, .precision = 0.05};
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
    option_number(&command, "precision X", &job.precision, 1e-9, 1,
                  "the relative error wanted (0.05)");
    option_choice(
        &command,
        "of lambda_r|g|m_r|Z|phi0|U2|U3|U4|U6|U8|r6|r8|g_v|barrier|m_pole|weight|stiffness",
        &column, "the column that is to have it (lambda_r; with --wells, U2 of each)");
    option_choice(&command, "phase " PHASE_NAMES, &job.phase, "report at 0, or in one well (auto)");
    option_choice(&command, "potential " POTENTIAL_NAMES, &job.potential,
                  "the rows to write (both)");
    option_flag(&command, "curve", &job.curve, "write U and U1 against phibar instead");
    option_flag(&command, "wells", &job.aim.wants_wells,
                "write instead a row for each local minimum of the constraint potential, and mark "
                "them in --plot");
    option_parameter(&command, &theory, PARAMETER_SOURCE)->help =
        "tilt the potential by -J phibar, for --curve or else for --wells (0)";
    option_text(&command, "plot FILE", &job.picture,
                "also draw both potentials, with their errors, to a .pdf, .png or .svg file");
    option_engine(
        &command, &job.engine,
        "the most work for each theory, counted in the CPU seconds of a usual core (300)");
    option_stages(&command, &job.engine.stages);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &theory);
    CLEANUP(ensemble_list_free) EnsembleList theories = options_ensembles(&theory);
    job.aim.wants_wells = job.aim.wants_wells || command_has(&command, "source");
    for (size_t i = 0; i < theories.count; i++)
        job.aim.wants_wells = job.aim.wants_wells || theories.items[i].source != 0;
    job.aim.column = job.aim.wants_wells && !command_has(&command, "of") ? "U2" : columns[column];
    job.aim.wants_curve = job.curve || job.picture;
    job.aim.wants_constraint = job.potential == ONLY_CONSTRAINT;
    check_options(&job);
    if (!job.engine.stages.fit_ep) /* somebody else's may have columns of its own */
        table_check_wanted(&command, theories.carried[0]);

    numerics_init();
    if (!table_writer_open(&job.table, &command))
        return EXIT_BAD_DATA;
    for (size_t i = 0; i < theories.count; i++)
        table_expect(&job.table, &theories.items[i].theory);
    job.table.lists_doubts = true;
    job.engine.notes = &job.table.notes;
    signals_allow_clean_stop();
    bool ok = true;
    for (job.engine.progress = progress_start(theories.count);
         job.engine.progress.done < theories.count && ok && !signals_stop();
         job.engine.progress.done++) {
        table_carry(&job.table, theories.carried[job.engine.progress.done]);
        ok = table_goes_on(&job.table,
                           write_theory(&job, &theories.items[job.engine.progress.done]));
    }
    progress_clear();
    runner_close(&runner);
    job.table.item_failed = !curve_picture_draw(&job.drawing, job.picture) || job.table.item_failed;
    curve_picture_free(&job.drawing);
    const int status = table_writer_close(&job.table, ok);
    signals_raise_stop();
    return status;
}
