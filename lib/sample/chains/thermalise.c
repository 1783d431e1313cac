#include "sample/chains/thermalise.h"

#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "sample/chains/history.h"
#include "sample/chains/wang_landau.h"
#include "sample/updates/cluster.h"
#include "sample/updates/free_field.h"
#include "sample/updates/overrelaxation.h"

/* Stages double in length. Each steers the step as it goes, and sets the next one's length. */
enum {
    FIRST_STAGE = 20,
    USUAL_TOTAL = 320,
    MAX_TOTAL = 40960,
    FOURIER_TRIAL = 30,
    TAUS_PER_STAGE = 15,
    RECORDED_TRAJECTORIES = MAX_TOTAL / 2,
    FOURTH_ORDER_SITES = 3000 /* from here on it is the cheaper integrator */
};

#define FOURIER_ACCEPTANCE 0.72 /* from here on it is cheaper than plain HMC */
#define FLUENT_ACCEPTANCE 0.9   /* and from here on chains hardly stick */

static void set_start(Sampler *sampler, const char *start)
{
    const Ensemble *const ensemble = &sampler->ensemble;
    const size_t sites = ensemble->theory.lattice.sites;
    const RandomKey key = {sampler->seed, random_ensemble_key(ensemble), THERMALISING};
    const bool hot = !strcmp(start, "hot");
    double level = action_classical_field(ensemble);
    if (!hot && strcmp(start, "cold") != 0)
        number_parse(start, &level);
    const double width = 1 / sqrt(2 * ensemble->theory.lattice.dimensions +
                                  2 * fabs(ensemble->theory.m2) + sqrt(ensemble->theory.lambda));
    for (int chain = 0; chain < sampler->chains; chain++) {
        double *const field = sampler_frame(sampler, 0, chain)->field, sum = 0;
        Random random = random_at(&key, DRAW_START, chain, 0);
        for (size_t i = 0; i < sites; i++) {
            const double u = 2 * random_uniform(&random) - 1;
            sum += field[i] = hot ? copysign(level, u) + width * u : level;
        }
        for (size_t i = 0; i < sites && ensemble->constrained; i++)
            field[i] =
                hot ? field[i] - sum / (double)sites + ensemble->constraint : ensemble->constraint;
        sampler_load(sampler, chain, field);
    }
}

static Tuning first_guess(const Sampler *sampler, const Schedule *schedule)
{
    const Ensemble *const ensemble = &sampler->ensemble;
    const Theory *const theory = &ensemble->theory;
    const double phi = fmax(fabs(action_classical_field(ensemble)), fabs(ensemble->constraint));
    const double fastest = sqrt(4 * theory->lattice.dimensions + sqrt(theory->lambda) +
                                fabs(action_mean_curvature(theory, phi * phi)));
    Tuning tuning = {.integrator =
                         theory->lattice.sites < FOURTH_ORDER_SITES ? THREE_STAGE : FOURTH_ORDER};
    if (schedule->integrator >= 0)
        tuning.integrator = (Integrator)schedule->integrator;
    tuning.step = isnan(schedule->step) ? 0.6 * integrator_forces(tuning.integrator) / fastest
                                        : schedule->step;
    tuning.length = isnan(schedule->length) ? 5 / fastest : schedule->length;
    return tuning;
}

static double target_acceptance(const Sampler *sampler, const Schedule *schedule)
{
    static const double cheapest[] = {
        [LEAPFROG] = 0.7, [TWO_STAGE] = 0.8, [THREE_STAGE] = 0.9, [FOURTH_ORDER] = 0.88};
    if (!isnan(schedule->acceptance))
        return schedule->acceptance;
    return sampler->update->acceptance ? sampler->update->acceptance
                                       : cheapest[sampler->dynamics.tuning.integrator];
}

static void steer_step(Sampler *sampler, const Schedule *schedule, ChainRecord record,
                       uint64_t done)
{
    if (!isnan(schedule->step))
        return;
    const double acceptance = (double)record.accepted / (double)record.tries;
    const double gain = fmax(0.02, 0.5 / (1 + (double)done / FIRST_STAGE));
    Tuning *const tuning = &sampler->dynamics.tuning;
    tuning->step *= 1 + gain * (acceptance - target_acceptance(sampler, schedule));
    if (sampler->update->most_forces && isnan(schedule->acceptance))
        tuning->step = fmin(tuning->step, 1.1 * tuning->length);
}

/* The slowest mode swings with frequency 1/√χ, and is renewed best by a little under a quarter
 * of its period. */
static void choose_length(Sampler *sampler, double chi)
{
    Tuning *const tuning = &sampler->dynamics.tuning;
    if (chi > 0)
        tuning->length = fmin(number_three_digits(1.3 * sqrt(chi)),
                              sampler->update->most_forces(&sampler->layout.lattice) /
                                  integrator_forces(tuning->integrator) * tuning->step);
}

/* About once in a million site updates. */
static bool progress_is_due(const Sampler *sampler, uint64_t done)
{
    return done % (1 + (1 << 20) / (sampler->layout.lattice.sites * (size_t)sampler->chains)) == 0;
}

static void show_progress(const Sampler *sampler, const Schedule *schedule,
                          const Progress *progress, const char *activity, uint64_t done)
{
    CLEANUP(text_free) Text task = {0};
    text_printf(&task, "%s: %s, at trajectory %" PRIu64, ensemble_label(&sampler->ensemble).text,
                activity, done);
    if (schedule->trajectories != AUTOMATIC && schedule->trajectories > done)
        text_printf(&task, " of %" PRIu64, schedule->trajectories);
    progress_show(progress, task.data, 0);
}

static StageSummary run_stage(Sampler *sampler, const Schedule *schedule, const Progress *progress,
                              uint64_t done, uint64_t end)
{
    CLEANUP(history_free)
    History history = history_create(
        sampler, end - done < RECORDED_TRAJECTORIES ? end - done : RECORDED_TRAJECTORIES);
    for (; done < end && !signals_stop(); done++) {
        /* From a smooth start every mode errs the same way, and ΔH grows with the volume. */
        sampler->dynamics.allowed_rise =
            done < FIRST_STAGE / 2 ? 0.02 * (double)sampler->layout.lattice.sites : 0;
        sampler_run(sampler, THERMALISING + done, 1, 1);
        steer_step(sampler, schedule, sampler_take_record(sampler), done);
        if (end - done <= history.length)
            history_record(&history, sampler, history.length - (end - done));
        if (progress_is_due(sampler, done))
            show_progress(sampler, schedule, progress, "thermalising", done);
    }
    if (signals_stop() || history.length < FIRST_STAGE / 2)
        return (StageSummary){0, NAN, NAN, NAN, NAN, NAN, NAN, {NAN, NAN}};
    const StageSummary summary = history_summarise(&history, sampler);
    if (isnan(schedule->length) && sampler->update->most_forces)
        choose_length(sampler, summary.slowest_chi);
    const Spread size = summary.magnitude;
    if (sampler_may_flood(sampler))
        sampler->dynamics.tuning.flood_seeds =
            cluster_flood_seeds(&sampler->layout.lattice, summary.phi2,
                                size.mean * size.mean + size.width * size.width);
    return summary;
}

/* Whether thermalisation may end with the trial of something other than plain HMC. */
static bool may_leave_hmc(const Schedule *schedule)
{
    return isnan(schedule->step) && isnan(schedule->length) && isnan(schedule->acceptance) &&
           schedule->integrator < 0 && schedule->trajectories >= USUAL_TOTAL / 2;
}

static bool may_use_fourier(const Sampler *sampler, const Schedule *schedule)
{
    return sampler->update->may_use_fourier && !sampler->is_multicanonical &&
           !schedule->no_fourier && free_field_suits(&sampler->layout) && may_leave_hmc(schedule);
}

/* The trial's length, if it is to follow `done` trajectories, or to be among a given number. */
static uint64_t overrelaxation_trial(const Sampler *sampler, const Schedule *schedule,
                                     uint64_t done)
{
    if (!sampler_may_flood(sampler) || !may_leave_hmc(schedule))
        return 0;
    return (schedule->trajectories == AUTOMATIC ? done : schedule->trajectories) / 4;
}

/* It is kept if an independent sample costs less than with HMC, whose time was `tau`. */
static void try_overrelaxation(Sampler *sampler, const Progress *progress, double tau,
                               uint64_t done, uint64_t end)
{
    Tuning *const tuning = &sampler->dynamics.tuning;
    const Tuning with_hmc = *tuning;
    const Schedule frozen = {.step = tuning->step, tuning->length};
    tuning->reflection = overrelaxation_fit(sampler);
    const double new_tau = run_stage(sampler, &frozen, progress, done, end).tau;
    if (!(new_tau * update_flooding_cost(&sampler->ensemble, tuning) <
          tau * update_flooding_cost(&sampler->ensemble, &with_hmc)))
        *tuning = with_hmc;
    progress_clear();
}

/* The mean of φ̄. The mean force is exactly J, so its excess shows most of the stage's noise. */
static double mean_field(const Ensemble *ensemble, const StageSummary *summary, double mass_squared)
{
    if (ensemble->constrained)
        return ensemble->constraint;
    const double excess =
        action_mean_force(&ensemble->theory, summary->phibar, summary->phi3) - ensemble->source;
    return round(1e4 * (summary->phibar - excess / mass_squared)) / 1e4 + 0.0;
}

/* The free field nearest the ensemble has its mean, and the mean curvature for its M². */
static void try_fourier(Sampler *sampler, StageSummary summary, uint64_t done)
{
    const Ensemble *const ensemble = &sampler->ensemble;
    const bool constrained = ensemble->constrained;
    const double mass_squared =
        number_three_digits(action_mean_curvature(&ensemble->theory, summary.phi2));
    /* Chains stick wherever the ensemble reaches further than the free field does. */
    const double lowest = lattice_min_momentum_squared(&ensemble->theory.lattice);
    const double excess = fmax(summary.chi * mass_squared, summary.g_min * (lowest + mass_squared));
    if (mass_squared + (constrained ? lowest / 2 : 0) > 0 && excess < 1.15)
        sampler_use_free_field(sampler, mass_squared, mean_field(ensemble, &summary, mass_squared));
    sampler->dynamics.tuning.plain_every = PLAIN_SELDOM;
    for (uint64_t trial = 0; trial < FOURIER_TRIAL; trial++)
        sampler_run(sampler, THERMALISING + done + trial, 1, 1);
    const ChainRecord record = sampler_take_record(sampler);
    if ((double)record.accepted < FOURIER_ACCEPTANCE * (double)record.tries)
        sampler_use_free_field(sampler, NAN, NAN);
    if ((double)record.accepted < FLUENT_ACCEPTANCE * (double)record.tries)
        sampler->dynamics.tuning.plain_every = PLAIN_OFTEN;
}

/* Returns the trajectories done by its end. */
static uint64_t learn_bias(Sampler *sampler, const Schedule *schedule, const Progress *progress,
                           Spread magnitude, uint64_t done, Notes *notes)
{
    const Ensemble *const ensemble = &sampler->ensemble;
    const double volume = theory_volume(&ensemble->theory);
    if (!(magnitude.width > 0)) /* after a thermalisation too short to tell */
        magnitude = (Spread){fabs(action_classical_field(ensemble)), 1 / sqrt(volume)};
    Learner learner =
        learner_start(&sampler->bias, volume * ensemble->source, magnitude, sampler->chains);
    const bool automatic = schedule->trajectories == AUTOMATIC;
    const uint64_t end = automatic ? done + MAX_TOTAL + MAX_VISITS / (uint64_t)sampler->chains
                                   : schedule->trajectories;
    SCOPED double *phibar = allocate((size_t)sampler->chains, sizeof *phibar);
    for (; done < end && !signals_stop() && !(automatic && learner.converged); done++) {
        sampler_run(sampler, THERMALISING + done, 1, 1);
        const ChainRecord record = sampler_take_record(sampler);
        steer_step(sampler, schedule, record, done);
        for (int chain = 0; chain < sampler->chains; chain++)
            phibar[chain] = sampler_phibar(sampler, sampler_frame(sampler, 0, chain));
        learner_visit(&learner, phibar, sampler->chains, record.round_trips);
        if (progress_is_due(sampler, done))
            show_progress(sampler, schedule, progress, "learning the bias", done);
    }
    learner_finish(&learner);
    /* That costs only time, so whoever has set the length and asked for quiet is spared it. */
    if (!learner.converged && !signals_stop() && (automatic || !schedule->quiet))
        note_warning(notes, "%s: the bias has not settled, so phibar may be far from flat; try %s",
                     ensemble_label(ensemble).text,
                     sampler->update->faster_tool && automatic ? sampler->update->faster_tool
                                                               : "a larger --thermalize");
    return done;
}

uint64_t thermalise(Sampler *sampler, const Schedule *schedule, const Progress *progress,
                    Notes *notes)
{
    set_start(sampler, schedule->start);
    sampler->dynamics.tuning = first_guess(sampler, schedule);
    const bool automatic = schedule->trajectories == AUTOMATIC;
    const uint64_t trial = may_use_fourier(sampler, schedule) ? FOURIER_TRIAL : 0;
    const uint64_t total =
        automatic ? MAX_TOTAL
        : sampler->is_multicanonical
            ? schedule->trajectories / 8
            : schedule->trajectories - trial - overrelaxation_trial(sampler, schedule, 0);
    StageSummary summary = {0};
    uint64_t done = 0;
    bool settled = false;
    while (done < total && !signals_stop() && !(automatic && settled)) {
        const uint64_t doubled = done ? 2 * done : FIRST_STAGE;
        const uint64_t end = doubled + doubled / 2 > total ? total : doubled;
        summary = run_stage(sampler, schedule, progress, done, end);
        settled = end >= USUAL_TOTAL && !((double)(end - done) < TAUS_PER_STAGE * summary.tau);
        done = end;
    }
    sampler->dynamics.allowed_rise = 0;
    if (sampler->is_multicanonical)
        done = learn_bias(sampler, schedule, progress, summary.magnitude, done, notes);
    progress_clear();
    if (automatic && !settled && !sampler->is_multicanonical && !signals_stop())
        note_warning(notes,
                     "%s: still slow after %d trajectories, so perhaps not thermalised; try %s",
                     ensemble_label(&sampler->ensemble).text, MAX_TOTAL,
                     sampler->update->faster_tool && !sampler->ensemble.constrained
                         ? sampler->update->faster_tool
                         : "a larger --thermalize");
    if (isnan(schedule->step))
        sampler->dynamics.tuning.step = number_three_digits(sampler->dynamics.tuning.step);
    if (isnan(schedule->length))
        sampler->dynamics.tuning.length = number_three_digits(sampler->dynamics.tuning.length);
    if (trial && !signals_stop())
        try_fourier(sampler, summary, done);
    const uint64_t end = done + overrelaxation_trial(sampler, schedule, done);
    if (end > done && !signals_stop())
        try_overrelaxation(sampler, progress, summary.tau, done, end);
    return end + trial;
}
