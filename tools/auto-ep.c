#include <string.h>

#include "base/memory.h"
#include "base/signals.h"
#include "drive/auto/refine.h"
#include "drive/plot.h"
#include "io/table_writer.h"
#include "io/theory_options.h"
#include "stats/linear.h"

typedef struct {
    Goal goal;
    Stages stages;
    int phase;
    uint64_t seed;
    const char *folder, *picture;
    bool curve, prints_pipe;
    Progress progress;
    TableWriter table;
    Capture curves; /* of all the theories, for the picture */
} Job;

static bool copy_rows(Capture *from, TableWriter *to)
{
    char *path = capture_rewind(from);
    CLEANUP(table_reader_close) TableReader table;
    table_reader_open(&table, (FileList){&path, 1}, NULL);
    while (table_next(&table)) {
        table_add_provenance(to, text_string(&table.provenance));
        for (int column = 0; column < table.header.count; column++) {
            const char *const name = table.header.columns[column].name;
            if (!word_is_listed(" tail_share cut_share wanted_low wanted_high ", name,
                                strlen(name)))
                table_put_text(to, name, table_cell(&table, column));
        }
        if (!table_end_row(to))
            return false;
    }
    return !table_failed(&table);
}

static bool fit_curve(Campaign *campaign, Capture *table)
{
    CLEANUP(text_free) Text messages = {0};
    if (campaign_fit(campaign, "--curve", table, &messages))
        return true;
    messages_relay(&messages);
    return fail("%s: the curve could not be fitted", theory_label(&campaign->design.theory).text);
}

static bool write_theory(Job *job, const Theory *theory)
{
    CLEANUP(campaign_free)
    Campaign campaign = {{&job->stages, *theory, .phase = (Phase)job->phase},
                         job->seed,
                         job->folder,
                         .progress = &job->progress};
    CLEANUP(capture_close) Capture fit = {0};
    CLEANUP(text_free) Text messages = {0};
    if (!campaign_start(&campaign, !strcmp(job->goal.column, "barrier"),
                        job->curve || job->picture) ||
        !refine(&campaign, &job->goal, &fit, &messages, &job->table.notes))
        return false;
    for (int round = 0; round < campaign.round_count; round++)
        if (campaign_uses(&campaign, round))
            messages_relay(&campaign.rounds[round].warnings);
    messages_relay(&messages);
    CLEANUP(text_free) Text pipe = {0};
    campaign_pipe(&campaign, &pipe);
    if (job->prints_pipe)
        fprintf(stderr, "%s%s\n", pipe.data, job->curve ? " --curve" : "");
    if (job->curve)
        capture_close(&fit);
    return (!job->curve || (capture_open(&fit, NULL, 0) && fit_curve(&campaign, &fit))) &&
           copy_rows(&fit, &job->table) && (!job->picture || fit_curve(&campaign, &job->curves));
}

static bool draw(Job *job)
{
    CLEANUP(text_free) Text command = {0};
    CLEANUP(text_free) Text messages = {0};
    text_printf(&command, "plot-table %s -x phibar -y U --bands --by %spotential -o ",
                capture_rewind(&job->curves), job->progress.items > 1 ? "size,m2,lambda," : "");
    text_append_shell_word(&command, job->picture);
    const bool drawn = capture_run(&job->curves, command.data, &messages);
    messages_relay(&messages);
    return drawn;
}

static void option_stages(Command *command, Stages *stages)
{
    option_text(command, "cluster-gen COMMAND", &stages->cluster_gen,
                "another program for this stage, with the same options and formats");
    option_text(command, "constrain-gen COMMAND", &stages->constrain_gen, "likewise");
    option_text(command, "measure COMMAND", &stages->measure, "likewise");
    option_text(command, "average COMMAND", &stages->average, "likewise");
    option_text(command, "fit-ep COMMAND", &stages->fit_ep, "likewise");
}

int main(int argc, char **argv)
{
    static const char *const columns[] = {"lambda_r", "g",  "m_r", "Z",  "phi0",
                                          "U2",       "U3", "U4",  "U6", "barrier"};
    TheoryOptions theory = {0};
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
    option_choice(&command, "of lambda_r|g|m_r|Z|phi0|U2|U3|U4|U6|barrier", &column,
                  "the column that is to have it (lambda_r)");
    option_number(
        &command, "budget SECONDS", &job.goal.budget, 0.01, 1e7,
        "the most work for each theory, counted in the CPU seconds of a usual core (300)");
    option_choice(&command, "phase " PHASE_NAMES, &job.phase, "report at 0, or in one well (auto)");
    option_count(&command, "seed N", &job.seed, 0, "the seed, which fixes the table (1)");
    option_flag(&command, "curve", &job.curve, "write U and U1 against phibar instead");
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
    option_stages(&command, &job.stages);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    job.goal.column = columns[column];
    plot_check_name("--plot", job.picture);

    numerics_init();
    CLEANUP(ensemble_list_free) EnsembleList theories = options_ensembles(&theory);
    if (!capture_open(&job.curves, NULL, 0) || !table_writer_open(&job.table, &command))
        return EXIT_BAD_DATA;
    signals_allow_clean_stop();
    bool ok = true;
    for (job.progress = progress_start(theories.count);
         job.progress.done < theories.count && ok && !signals_stop(); job.progress.done++)
        ok = table_goes_on(&job.table,
                           write_theory(&job, &theories.items[job.progress.done].theory));
    progress_clear();
    job.table.item_failed = (job.curves.spool.size && !draw(&job)) || job.table.item_failed;
    capture_close(&job.curves);
    const int status = table_writer_close(&job.table, ok);
    signals_raise_stop();
    return status;
}
