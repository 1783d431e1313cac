#include <inttypes.h>

#include "analysis/comparison.h"
#include "base/memory.h"
#include "base/number.h"
#include "drive/auto/design.h"
#include "drive/comparison_plot.h"
#include "drive/piped_rows.h"
#include "drive/plot.h"
#include "stats/linear.h"

enum { EXIT_DISAGREES = 3, EXIT_UNDECIDED = 4, FEWEST_ROWS = 50 };

typedef struct {
    const char *reference, *picture;
    uint64_t configs, seed;
} Job;

static bool read_samples(FileList files, SampleSet *set)
{
    CLEANUP(text_free) Text command = {0};
    text_printf(&command, "measure --propagator --");
    for (int i = 0; i < files.count; i++) {
        text_printf(&command, " ");
        text_append_shell_word(&command, files.paths[i]);
    }
    return piped_rows_read(command.data, set) &&
           (!set->items->ensemble.constrained || fail("constrained samples cannot be judged")) &&
           (set->items->rows >= FEWEST_ROWS || fail("at least %d samples are needed", FEWEST_ROWS));
}

static bool read_reference(const Job *job, const Samples *samples, SampleSet *set)
{
    const Theory *const theory = &samples->ensemble.theory;
    if (job->reference)
        return read_samples((FileList){(char **)&job->reference, 1}, set) &&
               (ensemble_equal(&set->items->ensemble, &samples->ensemble) ||
                fail("the reference is of %s, and the samples of %s",
                     ensemble_label(&set->items->ensemble).text,
                     ensemble_label(&samples->ensemble).text));
    const uint64_t configs =
        job->configs ? job->configs : (uint64_t)fmin(1e6, fmax(2e4, 4.0 * (double)samples->rows));
    CLEANUP(text_free) Text command = {0};
    text_printf(&command,
                "cluster-gen -q --size %s --m2 %s --lambda %s --source %s --every 2 -n %" PRIu64
                " --seed %" PRIu64 " | measure --propagator",
                lattice_name(&theory->lattice).text, number_name(theory->m2).text,
                number_name(theory->lambda).text, number_name(samples->ensemble.source).text,
                configs, design_seed(job->seed, 1));
    return piped_rows_read(command.data, set);
}

static bool draw(const char *path, const Samples *samples, const Samples *reference)
{
    CLEANUP(text_free) Text script = {0};
    comparison_script(samples, reference, plot_terminal(path), &script);
    Output output;
    const bool drawn = output_open(&output, path) && plot_draw(&script, &output);
    return output_close(&output, drawn);
}

static int give_verdict(const Comparison *found)
{
    const bool differs = !(fabs(found->sigmas) <= found->tolerance);
    if (found->wild_rows)
        report("FAIL: %zu samples are far from any that the action gives", found->wild_rows);
    else if (differs)
        report("FAIL: the samples do not follow the action; %s is off by %.1f sigma", found->worst,
               found->sigmas);
    else if (found->is_doubtful)
        report("UNDECIDED: nothing is off, but the weights are too uneven to trust the errors");
    else
        report(
            "PASS: the samples agree with the action; the largest difference is %.1f sigma, in %s",
            fabs(found->sigmas), found->worst);
    return found->wild_rows || differs ? EXIT_DISAGREES : found->is_doubtful ? EXIT_UNDECIDED : 0;
}

int main(int argc, char **argv)
{
    Job job = {.seed = 1};
    Command command = {
        .name = "cfg-judge",
        .summary = "say whether a stream's samples follow its action",
        .description = "Compares the samples, with their weights if they have any, with a "
                       "reference ensemble from cluster-gen. "
                       "Writes a row for each observable and each exact identity, in the standard "
                       "convention, with the difference "
                       "in sigmas, and then a verdict. The exit status is 0 if they agree, 3 if "
                       "not, and 4 if uneven weights leave it open.",
        .example = "cfg-convert --from npy --convention flow --m2 -4 --lambda 8 samples.npy |\n"
                   "    cfg-judge --plot judged.png",
        .reads_files = true};
    option_text(&command, "plot FILE", &job.picture,
                "draw the distributions of phibar and the action, and the propagator, to a .pdf, "
                ".png or .svg file");
    option_text(&command, "reference FILE", &job.reference,
                "a stream to compare with, in place of a new run");
    option_count(&command, "configs,n N", &job.configs, 1000,
                 "of the new run (4 times the samples, from 20000 to 1e6)");
    option_count(&command, "seed N", &job.seed, 0, "its seed (1)");
    option_table_output(&command);
    command_parse(&command, argc, argv);
    if (job.picture && !plot_terminal(job.picture))
        usage_error("--plot: the name must end in .pdf, .png, .svg or .txt");

    numerics_init();
    TableWriter table;
    if (!table_writer_open(&table, &command))
        return EXIT_BAD_DATA;
    table.is_long = true;
    CLEANUP(sample_set_free) SampleSet samples = {0};
    CLEANUP(sample_set_free) SampleSet reference = {0};
    Comparison found = {0};
    const bool ok = read_samples(command.files, &samples) &&
                    read_reference(&job, samples.items, &reference) &&
                    comparison_write(&table, samples.items, reference.items, &found) &&
                    (!job.picture || draw(job.picture, samples.items, reference.items));
    const int status = table_writer_close(&table, ok);
    return status ? status : give_verdict(&found);
}
