#include "sample/runs/production.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "io/tables/carried.h"
#include "lattice/label.h"
#include "sample/runs/tuning_header.h"

enum { STUCK_REJECTIONS = 60, MAX_BATCH_TRAJECTORIES = 256, FEWEST_ROUND_TRIPS = 30 };

static bool write_header(const Production *run, const Sampler *sampler, uint64_t thermalised)
{
    StreamHeader header = {sampler->ensemble, sampler->seed, sampler->chains,
                           .is_weighted = sampler->is_multicanonical};
    Text *const notes = &header.notes;
    tuning_write(sampler, notes);
    if (run->carried && run->carried->names.length)
        carried_write_note(&sampler->ensemble, run->carried, notes);
    if (run->longest_extent)
        text_printf(notes, "longest-extent %d\n", run->longest_extent);
    text_printf(notes, "thermalized %" PRIu64 "\nevery %" PRIu64 "\nsampler %d\ncommand %s\n",
                thermalised, run->options->every, SAMPLER_REVISION, run->command);
    const bool written = stream_write_header(run->output, &header);
    text_free(notes);
    return written;
}

/* `share` is the part of the run that this process made, and so could count. */
static void report_round_trips(const Production *run, const Label *label, double trips,
                               double share)
{
    if (!run->options->quiet)
        report("%s: %.0f round trips%s", label->text, trips, share < 1 ? " since resuming" : "");
    if (trips < FEWEST_ROUND_TRIPS * share && share * FEWEST_ROUND_TRIPS > 3)
        note_warning(run->notes,
                     "%s: too few round trips (%.0f) over the range of the mean field to trust "
                     "the weights of the wells and the barrier; run longer",
                     label->text, trips);
}

static void report_record(const Production *run, Sampler *sampler, double share)
{
    const ChainRecord record = sampler_take_record(sampler);
    const Label label = ensemble_label(&sampler->ensemble);
    const double tries = (double)record.tries, acceptance = (double)record.accepted / tries;
    const double mean = record.boltzmann / tries;
    char boltzmann[NUMBER_SIZE];
    number_format_estimate(boltzmann, mean,
                           sqrt((record.boltzmann_squared / tries - mean * mean) / tries));
    const Update *const update = sampler->update;
    CLEANUP(text_free) Text line = {0};
    text_printf(&line, "%s:%s acceptance %.3f", label.text,
                sampler->layout.lattice.dimensions == 1 ? " one dimension," : "", acceptance);
    if (!update->most_forces)
        text_printf(&line, ", step %g", sampler->tuning.step);
    else if (!update->hides_step)
        text_printf(&line, ", <exp(-dH)> %s, step %g, length %g", boltzmann, sampler->tuning.step,
                    sampler->tuning.length);
    if (update->remark)
        text_printf(&line, ", %s", update->remark);
    if (!run->options->quiet)
        report("%s", line.data);
    if (sampler->is_multicanonical)
        report_round_trips(run, &label, (double)record.round_trips, share);
    const bool long_rejection = (double)record.longest_rejection * acceptance > STUCK_REJECTIONS;
    if (long_rejection || (acceptance < 0.02 && record.tries >= 10))
        note_warning(run->notes,
                     "%s: a chain is stuck, with %" PRIu64
                     " rejections in a row; use a smaller --step "
                     "or a longer --thermalize",
                     label.text, record.longest_rejection);
}

/* Frame number k is of chain k mod chains. Returns the number after the last one written. */
static uint64_t write_frames(const Production *run, Sampler *sampler, uint64_t next, uint64_t total)
{
    const uint64_t chains = (uint64_t)sampler->chains;
    const uint64_t every = run->options->every;
    const Label label = ensemble_label(&sampler->ensemble);
    /* Short batches keep the response to a signal quick. */
    const double most = fmin(sampler->max_rounds, ceil(MAX_BATCH_TRAJECTORIES / (double)every));
    for (int shown = -1; next < total && !signals_stop();) {
        const uint64_t round = next / chains;
        const uint64_t rounds =
            (uint64_t)fmin(most, ceil((double)(total - round * chains) / (double)chains));
        const uint64_t end = (round + rounds) * chains < total ? (round + rounds) * chains : total;
        sampler_run(sampler, round * every, every, (int)rounds);
        if (!sampler_write(sampler, (int)(next % chains), (int)(end - round * chains), run->output))
            break;
        next = end;
        if (shown != (int)(100 * next / total)) {
            shown = (int)(100 * next / total);
            progress_show(&run->progress, label.text, shown / 100.0);
        }
    }
    progress_clear();
    return next;
}

/* A round that was cut is run again from the one before, for the chains that it lacks. The others
 * then go on from their stored frames, which another release may have drawn differently. */
static bool restore(const Production *run, const Checkpoint *saved, Sampler *sampler,
                    uint64_t *next)
{
    const uint64_t chains = (uint64_t)saved->header.chains, cut = saved->frames / chains * chains;
    tuning_read(sampler, &saved->header);
    if (!resume_load(saved, run->output, cut - chains, cut, sampler) ||
        !write_header(run, sampler, (uint64_t)stream_number(&saved->header, "thermalized")))
        return false;
    if (cut < saved->frames)
        *next = write_frames(run, sampler, *next,
                             (uint64_t)fmin((double)(cut + chains), (double)run->options->configs));
    return resume_load(saved, run->output, cut, saved->frames, sampler);
}

/* Writes the header, and leaves the chains ready for frame number *next. */
static bool start(const Production *run, const Checkpoint *saved, Sampler *sampler, uint64_t *next)
{
    if (saved && saved->frames >= (uint64_t)saved->header.chains)
        return restore(run, saved, sampler, next);
    return write_header(run, sampler,
                        thermalise(sampler, &run->options->schedule, &run->progress, run->notes));
}

/* A Metropolis test compares two actions, so their rounding must be well below 1. Beyond this the
 * tuner cannot reach its acceptance, and shrinks the step without end. */
#define MOST_ROUNDING 0.1

static bool check_rounding(const Production *run, const Ensemble *ensemble)
{
    const SitePotential V = site_potential(ensemble);
    const Powers powers =
        powers_of_uniform(ensemble->constrained ? ensemble->constraint : site_classical_field(&V));
    const double action = theory_volume(&ensemble->theory) * site_mean_action(&V, &powers);
    return fabs(action) * DBL_EPSILON / 2 < MOST_ROUNDING ||
           note_failure(run->notes,
                        "%s: the action is about %.1g, so double precision cannot resolve its "
                        "changes of about 1; lpt2loop serves a well this deep",
                        ensemble_label(ensemble).text, action);
}

bool produce(const Production *run, const Ensemble *ensemble, const Checkpoint *saved)
{
    const GeneratorOptions *const options = run->options;
    const uint64_t first = saved ? saved->frames : 0;
    if (first >= options->configs)
        return true;
    if (!(saved && saved->frames) && !check_rounding(run, ensemble))
        return false;
    CLEANUP(sampler_free) Sampler sampler = generator_sampler(options, ensemble);
    sampler.chains = saved ? saved->header.chains : sampler.chains;
    sampler.path = run->path;
    sampler.pool = run->pool;
    if (!sampler_create(&sampler))
        return false;
    if (saved && stream_number(&saved->header, "sampler") < SAMPLER_REVISION)
        note_remark(run->notes,
                    "%s: an older release began this run; it continues from the last "
                    "frames, and its bytes can differ from those that release would have written",
                    ensemble_label(ensemble).text);
    uint64_t next = first;
    if (!start(run, saved, &sampler, &next))
        return false;
    const uint64_t end = write_frames(run, &sampler, next, options->configs);
    if (!stream_write_end(run->output, end - first))
        return false;
    if (end < options->configs)
        return fail("%s: stopped by a signal after %" PRIu64 " configurations; --resume continues",
                    ensemble_label(ensemble).text, end);
    report_record(run, &sampler, (double)(end - first) / (double)end);
    return true;
}
