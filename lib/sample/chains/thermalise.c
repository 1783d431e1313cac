#include "sample/chains/thermalise.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "sample/chains/wang_landau.h"

/* Stages double in length, until the last one spans TAUS_PER_STAGE autocorrelation times. Each
 * steers the step as it goes, and sets the length of the next one's trajectories. */
enum {
    FIRST_STAGE = 20,
    SHORTEST_SUMMARY = FIRST_STAGE / 2, /* fewer trajectories say nothing of a variance */
    USUAL_TOTAL = 320,                  /* by which the step has settled */
    TOTAL_WITHOUT_STEP = 80,
    MAX_TOTAL = 40960,
    TAUS_PER_STAGE = 15,
    RECORDED_TRAJECTORIES = MAX_TOTAL / 2,
    PLAIN_SHARE = 8,          /* one part in so many of a given length comes before the bias */
    PROGRESS_SITES = 1 << 20, /* site updates between two reports of progress */
};

/* From a smooth start every mode errs the same way, so ΔH grows with the volume. The first half of
 * the first stage therefore accepts this much for each site. */
#define FIRST_RISE_PER_SITE 0.02

static void show_progress(const Thermalisation *state, const char *activity)
{
    const Sampler *const sampler = state->sampler;
    const uint64_t total = state->schedule.trajectories;
    if (state->done %
        (1 + PROGRESS_SITES / (sampler->layout.lattice.sites * (size_t)sampler->chains)))
        return;
    CLEANUP(text_free) Text task = {0};
    text_printf(&task, "%s: %s, at trajectory %" PRIu64, ensemble_label(&sampler->ensemble).text,
                activity, state->done);
    if (total != AUTOMATIC && total > state->done)
        text_printf(&task, " of %" PRIu64, total);
    progress_show(state->progress, task.data, 0);
}

static ChainRecord run_and_steer(Thermalisation *state, const char *activity)
{
    sampler_run(state->sampler, THERMALISING + state->done, 1, 1);
    const ChainRecord record = sampler_take_record(state->sampler);
    tuner_steer_step(state->sampler, &state->schedule, record, state->done);
    show_progress(state, activity);
    state->done++;
    return record;
}

static bool adapt(Thermalisation *state)
{
    Sampler *const sampler = state->sampler;
    const Update *const variant = sampler_variant(sampler, sampler->update);
    if (variant && !variant->trial)
        sampler->update = variant;
    return !sampler->update->adapt || sampler->update->adapt(state);
}

void thermalise_stage(Thermalisation *state, uint64_t end)
{
    Sampler *const sampler = state->sampler;
    const uint64_t length = end - state->done;
    CLEANUP(history_free)
    History history =
        history_create(sampler, length < RECORDED_TRAJECTORIES ? length : RECORDED_TRAJECTORIES);
    double tries = 0, accepted = 0;
    while (state->done < end && !signals_stop()) {
        sampler->tuning.allowed_rise =
            state->done < FIRST_STAGE / 2
                ? FIRST_RISE_PER_SITE * (double)sampler->layout.lattice.sites
                : 0;
        const ChainRecord record = run_and_steer(state, "thermalising");
        tries += (double)record.tries;
        accepted += (double)record.accepted;
        if (end - state->done < history.length)
            history_record(&history, sampler, history.length - (end - state->done) - 1);
    }
    sampler->tuning.allowed_rise = 0;
    state->summary = (StageSummary){.chi = NAN, .magnitude = {NAN, NAN}};
    if (signals_stop() || history.length < SHORTEST_SUMMARY)
        return;
    state->summary = history_summarise(&history, sampler);
    state->summary.acceptance = accepted / tries;
    if (isnan(state->schedule.length) && sampler->update->most_forces)
        tuner_choose_length(sampler, state->summary.slowest_chi);
    while (!adapt(state)) {
        free(sampler->tuning.tables);
        sampler->tuning.tables = NULL;
        sampler->declined = sampler->update;
        sampler->update = state->first;
    }
}

ChainRecord thermalise_untuned(Thermalisation *state, uint64_t end)
{
    for (; state->done < end; state->done++)
        sampler_run(state->sampler, THERMALISING + state->done, 1, 1);
    return sampler_take_record(state->sampler);
}

/* The variant whose trial is to end the thermalisation, or NULL. */
static const Update *find_candidate(const Sampler *sampler, const Schedule *schedule)
{
    if (sampler->keeps_hmc || schedule->trajectories < USUAL_TOTAL / 2)
        return NULL;
    const Update *update = sampler_variant(sampler, sampler->update);
    while (update && !update->trial)
        update = sampler_variant(sampler, update);
    return update;
}

static void run_trial(Thermalisation *state, const Update *candidate, uint64_t end)
{
    Sampler *const sampler = state->sampler;
    const Update *const usual = sampler->update;
    const Tuning tuning = sampler->tuning;
    state->schedule.step = tuning.step;
    state->schedule.length = tuning.length;
    sampler->update = candidate;
    if (candidate->trial(state, end))
        return;
    free(sampler->tuning.tables);
    sampler->update = usual;
    sampler->tuning = tuning;
    thermalise_untuned(state, end); /* if it gave up early */
}

/* The place and the width of the outermost well that the bias must cover. */
static Spread well_to_cover(const Thermalisation *state)
{
    const Sampler *const sampler = state->sampler;
    const SitePotential *const V = &sampler->blocks->potential;
    const double volume = theory_volume(&sampler->ensemble.theory);
    if (sampler->bias.outer_edge > 0) /* the chains may not have seen it */
        return rivals_outer_well(&sampler->ensemble);
    return state->summary.magnitude.width > 0 /* unless the thermalisation was too short to tell */
               ? state->summary.magnitude
               : (Spread){fabs(site_classical_field(V)), 1 / sqrt(volume)};
}

static void learn_bias(Thermalisation *state, Notes *notes)
{
    Sampler *const sampler = state->sampler;
    const Ensemble *const ensemble = &sampler->ensemble;
    Learner learner =
        learner_start(&sampler->bias, bias_tilt(ensemble), well_to_cover(state), sampler->chains);
    sampler_apply_bias(sampler);
    if (isnan(state->schedule.length))
        tuner_lengthen_for_walls(sampler);
    const bool automatic = state->schedule.trajectories == AUTOMATIC;
    const uint64_t end = automatic
                             ? state->done + MAX_TOTAL + MAX_VISITS / (uint64_t)sampler->chains
                             : state->schedule.trajectories;
    SCOPED double *phibar = allocate((size_t)sampler->chains, sizeof *phibar);
    while (state->done < end && !signals_stop() && !(automatic && learner.converged)) {
        const ChainRecord record = run_and_steer(state, "learning the bias");
        for (int chain = 0; chain < sampler->chains; chain++)
            phibar[chain] = sampler_bias_argument(sampler, sampler_frame(sampler, 0, chain));
        learner_visit(&learner, phibar, sampler->chains, record.round_trips);
    }
    learner_finish(&learner);
    /* That costs only time, so whoever has set the length and asked for quiet is spared it. */
    if (!learner.converged && !signals_stop() && (automatic || !state->schedule.quiet))
        note_warning(notes, "%s: the bias has not settled, so phibar may be far from flat; try %s",
                     ensemble_label(ensemble).text,
                     sampler->update->faster_tool && automatic ? sampler->update->faster_tool
                                                               : "a larger --thermalize");
}

/* Says whether the last stage was long enough. */
static bool run_stages(Thermalisation *state, uint64_t total)
{
    bool settled = false;
    while (state->done < total && !signals_stop() &&
           !(settled && state->schedule.trajectories == AUTOMATIC)) {
        const uint64_t first = state->done, doubled = first ? 2 * first : FIRST_STAGE;
        const uint64_t end =
            doubled + doubled / 2 > total ? total : doubled; /* no stub of a stage */
        thermalise_stage(state, end);
        settled = end >= (state->sampler->update->hides_step ? TOTAL_WITHOUT_STEP : USUAL_TOTAL) &&
                  !((double)(end - first) < TAUS_PER_STAGE * state->summary.tau);
    }
    return settled;
}

uint64_t thermalise(Sampler *sampler, const Schedule *schedule, const Progress *progress,
                    Notes *notes)
{
    start_chains(sampler, schedule->start);
    sampler->tuning = tuner_first_guess(sampler, schedule);
    Thermalisation state = {sampler, *schedule, .progress = progress, .first = sampler->update};
    const Update *const candidate = find_candidate(sampler, schedule);
    const uint64_t given = schedule->trajectories;
    const bool automatic = given == AUTOMATIC;
    const bool settled =
        run_stages(&state, automatic ? MAX_TOTAL
                           : sampler->is_multicanonical
                               ? given / PLAIN_SHARE
                               : given - (candidate ? candidate->trial_length(given) : 0));
    if (sampler->is_multicanonical)
        learn_bias(&state, notes);
    else if (automatic && !settled && !signals_stop())
        note_warning(notes,
                     "%s: still slow after %d trajectories, so perhaps not thermalised; try %s",
                     ensemble_label(&sampler->ensemble).text, MAX_TOTAL,
                     sampler->update->faster_tool && !sampler->ensemble.constrained
                         ? sampler->update->faster_tool
                         : "a larger --thermalize");
    if (sampler->update->finish && !sampler->is_multicanonical)
        sampler->update->finish(&state);
    if (isnan(schedule->step))
        sampler->tuning.step = number_three_digits(sampler->tuning.step);
    if (isnan(schedule->length))
        sampler->tuning.length = number_three_digits(sampler->tuning.length);
    if (candidate && !signals_stop())
        run_trial(&state, candidate,
                  automatic ? state.done + candidate->trial_length(state.done) : given);
    progress_clear();
    return state.done;
}
