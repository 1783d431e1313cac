#include "base/memory.h"
#include "base/platform.h"
#include "draw/figure.h"
#include "drive/integration.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "judge/picture.h"
#include "judge/verdict.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "run/orders.h"
#include "stats/linear.h"

enum { EXIT_DISAGREES = 3, EXIT_UNDECIDED = 4, FEWEST_SAMPLES = 50 };

/* The error that our own ln Z aims at, within this budget; and the least that it is given, since
 * densities often come in single precision. */
#define LOG_Z_ERROR 0.01
#define LOG_Z_BUDGET 60.0
#define LOG_Z_ROUNDING 1e-3

typedef struct {
    const char *reference_file, *picture;
    uint64_t configs, seed;
    Draws samples, reference;
    Comparison comparison;
    ModelWeights model;
    Verdict verdict;
    Runner runner;
    Progress progress;
    TableWriter table;
} Job;

static void job_free(Job *job)
{
    runner_close(&job->runner);
    draws_free(&job->samples);
    draws_free(&job->reference);
    text_free(&job->verdict.sentence);
}

static bool read_files(FileList files, Draws *draws)
{
    CLEANUP(stream_reader_close) StreamReader stream = {.input.files = files};
    return draws_read(&stream, draws) &&
           (draws->total >= FEWEST_SAMPLES ||
            fail("there are %zu samples of %s, and at least %d are needed; if that is not the "
                 "lattice, give cfg-convert its --size",
                 draws->total, lattice_name(&draws->spectrum.lattice).text, FEWEST_SAMPLES));
}

static uint64_t reference_configs(const Job *job)
{
    const double volume = theory_volume(&job->samples.distinct.items->ensemble.theory);
    const double least = fmin(2e4, fmax(2e3, 2e7 / volume));
    return job->configs ? job->configs
                        : (uint64_t)fmin(1e6, fmax(least, 4.0 * (double)job->samples.total));
}

static bool read_reference(void *draws, int descriptor)
{
    CLEANUP(stream_reader_close) StreamReader stream = {0};
    input_borrow(&stream.input, descriptor, "the reference");
    return draws_read(&stream, draws);
}

static bool make_reference(Job *job)
{
    const Ensemble *const ensemble = &job->samples.distinct.items->ensemble;
    if (job->reference_file)
        return read_files((FileList){(char **)&job->reference_file, 1}, &job->reference) &&
               (ensemble_equal(&job->reference.distinct.items->ensemble, ensemble) ||
                fail("the reference is of %s, and the samples of %s",
                     ensemble_label(&job->reference.distinct.items->ensemble).text,
                     ensemble_label(ensemble).text));
    const RunOrder order = {*ensemble, reference_configs(job), order_seed(job->seed, 1)};
    CLEANUP(pipe_free) Pipe pipe = {0};
    Text *const generator = pipe_add_stage(&pipe, "cluster-gen -q --every 2");
    if (rivals_are_close(ensemble))
        text_printf(generator, " --multicanonical");
    options_print_ensemble(ensemble, generator);
    order_print_run(&order, generator);
    progress_show(&job->progress, "making the reference", 0);
    return runner_read(&job->runner, &pipe, read_reference, &job->reference) &&
           order_check(&order, &pipe, &job->reference.distinct.items->ensemble,
                       (double)job->reference.total);
}

static bool compare_log_z(Job *job)
{
    const Draws *const draws = &job->samples;
    const Samples *const samples = draws->distinct.items;
    job->model = model_weights_of(&samples->chains, draws->log_w, draws->copies, draws->is_reverse);
    Engine engine = {.budget = LOG_Z_BUDGET,
                     .seed = job->seed + 1,
                     .quiet = true,
                     .runner = &job->runner,
                     .progress = job->progress,
                     .notes = &job->table.notes};
    Estimate ours;
    if (!free_energy(&engine, &samples->ensemble, fmax(LOG_Z_ERROR, job->model.log_z.error / 2),
                     &ours))
        return false;
    comparison_add(&job->comparison, "log_z", job->model.log_z,
                   (Estimate){ours.value, fmax(ours.error, LOG_Z_ROUNDING)});
    return true;
}

static bool write_test(Job *job, const Test *test)
{
    TableWriter *const table = &job->table;
    const Samples *const samples = job->samples.distinct.items;
    table_put_ensemble(table, &samples->ensemble);
    table_put_text(table, "observable", test->name.text);
    table_put_estimate(table, "value", test->value.value, test->value.error);
    table_put_estimate(table, "reference", test->reference.value, test->reference.error);
    table_put_rough(table, "sigmas", "", test->sigmas);
    table_put_rough(table, "tolerance", "", test->tolerance);
    table_put_rough(table, "bound", "", test->bound);
    table_put_count(table, "distinct", samples->rows);
    if (job->samples.has_model)
        table_put_rough(table, "ess", "", job->model.ess);
    table_put_text(table, "verdict", outcome_name(job->verdict.outcome));
    return table_end_row(table);
}

static bool judge(Job *job, FileList files)
{
    progress_show(&job->progress, "reading the samples", 0);
    if (!read_files(files, &job->samples) || !make_reference(job) ||
        !comparison_make(&job->samples, &job->reference, &job->comparison) ||
        (job->samples.has_model && !compare_log_z(job)))
        return false;
    progress_clear();
    job->verdict = verdict_reach(&job->samples, &job->reference, &job->comparison,
                                 job->samples.has_model ? &job->model : NULL, &job->table.notes);
    for (int i = 0; i < job->comparison.count; i++)
        if (!write_test(job, &job->comparison.test[i]))
            return false;
    return !job->picture || comparison_draw(job->samples.distinct.items,
                                            job->reference.distinct.items, job->picture);
}

int main(int argc, char **argv)
{
    CLEANUP(job_free)
    Job job = {.seed = 1, .runner.jobs = platform_cores(), .progress = progress_start(1)};
    Command command = {
        .name = "cfg-judge",
        .summary = "say whether a stream's samples follow its action",
        .description =
            "Compares the samples, with their weights if they have any, with a reference ensemble "
            "from cluster-gen, and a model's log_z with that of free-energy. Writes a row for each "
            "test, in the standard convention, with the difference in sigmas, and then a verdict "
            "on standard error. The exit status is 0 for a pass, 3 for a failure, and 4 if the "
            "errors cannot be trusted, which leaves it undecided.",
        .more_statuses = "3 if the samples fail, and 4 if the verdict is undecided.",
        .example = "cfg-convert --from npy --convention flow --m2 -4 --lambda 8 samples.npy |\n"
                   "    cfg-judge --plot judged.png",
        .reads_files = true};
    option_text(&command, "plot FILE", &job.picture,
                "draw the distributions of phibar and the action, and the propagator, to a .pdf, "
                ".png or .svg file");
    option_text(&command, "reference FILE", &job.reference_file,
                "a stream to compare with, in place of a new run");
    option_count(
        &command, "configs,n N", &job.configs, 1000,
        "of the new run (4 times the samples, at most 1e6, and on a small lattice at least 20000)");
    option_count(&command, "seed N", &job.seed, 0, "its seed (1)");
    option_table_output(&command);
    command_parse(&command, argc, argv);
    figure_check_name("--plot", job.picture);

    numerics_init();
    if (!table_writer_open(&job.table, &command))
        return EXIT_BAD_DATA;
    job.table.is_long = true;
    const int status = table_writer_close(&job.table, judge(&job, command.files));
    if (status)
        return status;
    report("%s", job.verdict.sentence.data);
    return (const int[]){0, EXIT_DISAGREES, EXIT_UNDECIDED}[job.verdict.outcome];
}
