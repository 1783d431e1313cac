#include "sample/chains/tuner.h"

#include <string.h>

#include "base/number.h"
#include "lattice/rivals.h"

enum { FOURTH_ORDER_SITES = 3000 }; /* from here on it is the cheaper integrator */

/* The first guess, in units of 1/ω for the fastest mode. Leapfrog is unstable beyond a step of 2.
 */
#define FIRST_STEP_PER_FORCE 0.6
#define FIRST_LENGTH 5.0

/* The step follows the acceptance as in Robbins and Monro's method: the gain falls as 1/time, and
 * has halved after GAIN_TIME trajectories. It keeps a floor, so that a slow drift is followed. */
#define FIRST_GAIN 0.5
#define LEAST_GAIN 0.02
enum { GAIN_TIME = 20 };

/* Of the length. The mean step is then about the whole trajectory, and more would gain nothing. */
#define LONGEST_STEP 1.1

/* The slowest mode swings with frequency 1/√χ, and is renewed best by a little under a quarter of
 * its period, which is a phase of π/2. */
#define BEST_PHASE 1.3

/* A wall between two phases flies freely for about this long, unless each site has a barrier of its
 * own that pins it. The round trips of make bench are cheapest at these lengths. */
#define FLIGHT_PER_EXTENT 0.2
#define LONGEST_FLIGHT 12.0
#define PINNING_BARRIER 0.2

bool schedule_keeps_hmc(const Schedule *schedule)
{
    return schedule->no_trial || !isnan(schedule->step) || !isnan(schedule->length) ||
           !isnan(schedule->acceptance) || schedule->integrator >= 0;
}

static void impose_mean(double mean, bool keeps_noise, size_t sites, double *field)
{
    double sum = 0;
    for (size_t i = 0; i < sites; i++)
        sum += field[i];
    for (size_t i = 0; i < sites; i++)
        field[i] = keeps_noise ? field[i] - sum / (double)sites + mean : mean;
}

void start_chains(Sampler *sampler, const char *start)
{
    const Ensemble *const ensemble = &sampler->ensemble;
    const size_t sites = ensemble->theory.lattice.sites;
    const RandomKey key = {sampler->seed, random_ensemble_key(ensemble), THERMALISING};
    const bool hot = !strcmp(start, "hot");
    const SitePotential V = site_potential(ensemble);
    double level = rivals_vacuum(ensemble);
    if (!hot && strcmp(start, "cold") != 0)
        number_parse(start, &level);
    const double width =
        1 / sqrt(2 * ensemble->theory.lattice.dimensions + 2 * fabs(site_derivative(&V, 2, 0)) +
                 site_anharmonic_curvature(&V));
    for (int chain = 0; chain < sampler->chains; chain++) {
        double *const field = sampler_frame(sampler, 0, chain)->field;
        Random random = random_at(&key, DRAW_START, chain, 0);
        for (size_t component = 0; component < (size_t)V.components; component++) {
            const bool is_first = component == 0;
            double *const plane = field + component * sites;
            for (size_t i = 0; i < sites; i++) {
                const double u = 2 * random_uniform(&random) - 1;
                plane[i] =
                    hot ? copysign(level / sqrt(V.components), u) + width * u : is_first * level;
            }
            if (ensemble->constrained)
                impose_mean(is_first * ensemble->constraint, hot, sites, plane);
        }
        sampler_load(sampler, chain, field);
    }
}

Tuning tuner_first_guess(const Sampler *sampler, const Schedule *schedule)
{
    const Lattice *const lattice = &sampler->layout.lattice;
    const SitePotential *const V = &sampler->blocks->potential;
    const double phi =
        fmax(fabs(rivals_vacuum(&sampler->ensemble)), fabs(sampler->ensemble.constraint));
    const double fastest = sqrt(4 * lattice->dimensions + site_anharmonic_curvature(V) +
                                fabs(site_derivative(V, 2, phi)));
    Tuning tuning = {.integrator =
                         lattice->sites < FOURTH_ORDER_SITES ? THREE_STAGE : FOURTH_ORDER};
    if (schedule->integrator >= 0)
        tuning.integrator = (Integrator)schedule->integrator;
    tuning.step = isnan(schedule->step)
                      ? FIRST_STEP_PER_FORCE * integrator_forces(tuning.integrator) / fastest
                      : schedule->step;
    tuning.length = isnan(schedule->length) ? FIRST_LENGTH / fastest : schedule->length;
    return tuning;
}

static double target_acceptance(const Sampler *sampler, const Schedule *schedule)
{
    static const double cheapest[] = {
        [LEAPFROG] = 0.7, [TWO_STAGE] = 0.8, [THREE_STAGE] = 0.9, [FOURTH_ORDER] = 0.88};
    if (!isnan(schedule->acceptance))
        return schedule->acceptance;
    return sampler->update->acceptance ? sampler->update->acceptance
                                       : cheapest[sampler->tuning.integrator];
}

void tuner_steer_step(Sampler *sampler, const Schedule *schedule, ChainRecord record, uint64_t done)
{
    if (!isnan(schedule->step) || sampler->update->hides_step)
        return;
    const double acceptance = (double)record.accepted / (double)record.tries;
    const double gain = fmax(LEAST_GAIN, FIRST_GAIN / (1 + (double)done / GAIN_TIME));
    Tuning *const tuning = &sampler->tuning;
    tuning->step *= 1 + gain * (acceptance - target_acceptance(sampler, schedule));
    if (sampler->update->most_forces && isnan(schedule->acceptance))
        tuning->step = fmin(tuning->step, LONGEST_STEP * tuning->length);
}

void tuner_choose_length(Sampler *sampler, double chi)
{
    Tuning *const tuning = &sampler->tuning;
    if (chi > 0)
        tuning->length = fmin(number_three_digits(BEST_PHASE * sqrt(chi)),
                              sampler->update->most_forces(&sampler->layout.lattice) /
                                  integrator_forces(tuning->integrator) * tuning->step);
}

void tuner_lengthen_for_walls(Sampler *sampler)
{
    const Lattice *const lattice = &sampler->layout.lattice;
    if (lattice->dimensions > 1 && sampler->layout.components == 1 &&
        site_barrier(&sampler->blocks->potential, lattice->dimensions) < PINNING_BARRIER)
        sampler->tuning.length =
            fmax(sampler->tuning.length,
                 fmin(LONGEST_FLIGHT, FLIGHT_PER_EXTENT * lattice_longest_extent(lattice)));
}
