#include "sample/runs/generator_options.h"

#include <string.h>

#include "base/number.h"
#include "lattice/rivals.h"

enum { MAX_THREADS = 1024 };

void generator_options(Command *command, GeneratorOptions *options)
{
    Schedule *const schedule = &options->schedule;
    options->configs = 10000;
    options->every = 1;
    options->threads = MAX_THREADS;
    *schedule = (Schedule){"cold", AUTOMATIC, NAN, NAN, NAN, .integrator = -1};
    option_theory(command, &options->theory);
    option_parameter(command, &options->theory, PARAMETER_SOURCE);
    option_count(command, "configs,n N", &options->configs, 1,
                 "configurations of each ensemble, over all its chains (10000)");
    option_count(command, "seed N", &options->seed, 0, "the seed (drawn, and recorded)");
    option_integer(command, "chains N", &options->chains, 1, MAX_CHAINS,
                   "independent chains (16 up to 4096 sites; then 8 with clusters or multigrid, "
                   "and else 2 or 1)");
    option_integer(command, "threads N", &options->threads, 1, MAX_THREADS,
                   "at most this many threads, which never change the output (the cores available)")
        ->unrecorded = true;
    option_count(
        command, "thermalize N", &schedule->trajectories, 0,
        "trajectories that each chain discards while it is tuned (350 to 400, and more while the "
        "autocorrelation time calls for it)");
    option_count(command, "every N", &options->every, 1, "write every N-th trajectory (1)");
    option_text(command, "start cold|hot|PHI", &schedule->start,
                "start at the classical minimum, from random signs, or at a uniform field (cold)");
    option_choice(command, "integrator " INTEGRATOR_NAMES, &schedule->integrator,
                  "the HMC integrator (three-stage; fourth-order from 3000 sites)");
    option_number(command, "step X", &schedule->step, 1e-12, 1e12, "the largest step (tuned)");
    option_number(command, "length X", &schedule->length, 1e-12, 1e12,
                  "the mean length of a trajectory (tuned)");
    option_number(
        command, "acceptance P", &schedule->acceptance, 0.05, 0.999,
        "tune the step to this acceptance, such as the paper's 0.5 (0.7 to 0.9, by integrator)");
    if (options->updates[0] != &update_cluster)
        option_flag(command, "no-fourier", &schedule->no_trial,
                    "keep to plain HMC, as any of the four options above does; otherwise Fourier "
                    "acceleration is tried on small lattices, and multigrid on large ones");
    option_flag(command, "quiet,q", &options->quiet, "leave out the report on each ensemble")
        ->unrecorded = true;
    option_text(command, "resume FILE", &options->resume,
                "continue FILE up to -n, with its own options; a missing FILE is started")
        ->unrecorded = true;
    option_output(command);
}

void option_multicanonical(Command *command, GeneratorOptions *options)
{
    option_flag(command, "multicanonical", &options->multicanonical,
                "learn a bias that makes the distribution of phibar, or of the radius, flat over "
                "the barrier and into the tails, and give "
                "each configuration its weight");
    option_flag(command, "one-well", &options->one_well,
                "with --multicanonical, flatten only the neighbourhood of one well, and not a high "
                "barrier");
}

void generator_check_options(const Command *command, const GeneratorOptions *options)
{
    const Schedule *const schedule = &options->schedule;
    double level;
    if (strcmp(schedule->start, "cold") != 0 && strcmp(schedule->start, "hot") != 0 &&
        !(number_parse(schedule->start, &level) && fabs(level) < 1e15))
        usage_error("--start: '%s' is not cold, hot or a number", schedule->start);
    if (!isnan(schedule->step) && !isnan(schedule->acceptance))
        usage_error("--step and --acceptance contradict each other; give one");
    if (schedule->length > schedule->step * MAX_STEPS / 2)
        usage_error("--length may be at most %d times --step", MAX_STEPS / 2);
    if ((double)options->configs * (double)options->every > (double)MAX_COUNT)
        usage_error("-n times --every must stay below 2^53");
    if (options->one_well && !options->multicanonical)
        usage_error("--one-well goes with --multicanonical");
    if (command_option(command, "phibar") && !options->theory.path)
        command_require(command, "phibar");
}

Sampler generator_sampler(const GeneratorOptions *options, const Ensemble *ensemble)
{
    enum { MOST_SITES_FOR_TWO = 1 << 18, MOST_SITES_FOR_LANES = 1 << 21 };
    const Lattice *const lattice = &ensemble->theory.lattice;
    /* Several components have no barrier for clusters to cross, and HMC moves the radius further.
     */
    const bool flattens_radius =
        options->multicanonical && theory_components(&ensemble->theory) > 1;
    const Update *const update = flattens_radius ? &update_hmc : options->updates[options->update];
    Sampler sampler = {*ensemble,
                       options->seed,
                       options->chains ? options->chains : LANES,
                       update ? update : update_suited_to(ensemble),
                       options->multicanonical,
                       schedule_keeps_hmc(&options->schedule),
                       .bias = {.one_well = options->one_well,
                                .outer_edge = options->one_well ? 0 : rivals_outer_edge(ensemble),
                                .core = bias_core(ensemble)}};
    if (!options->chains)
        sampler.chains = !layout_is_large(lattice) ? 2 * LANES
                         : sampler_needs_lanes(&sampler) &&
                                 theory_field_length(&ensemble->theory) <= MOST_SITES_FOR_LANES
                             ? LANES
                         : lattice->sites <= MOST_SITES_FOR_TWO ? 2
                                                                : 1;
    return sampler;
}
