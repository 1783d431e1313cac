/* The search runs in the variable ln⟨φ²⟩ of one site by itself. In that, 1/ξ falls nearly
 * linearly, over the same short range for every λ. */
#include "drive/mass_search.h"

#include <inttypes.h>
#include <stdio.h>

#include "analysis/estimates/direct.h"
#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "base/number.h"
#include "io/theories/theory_options.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "run/orders.h"
#include "series/site.h"

enum { MAX_RUNS = 60, FIRST_CONFIGS = 4000 };
#define LARGEST_STEP 0.15

typedef struct {
    double place, bare;
    Estimate mass; /* 1/ξ */
} Trial;

Theory mass_search_theory(const MassSearch *search, double bare)
{
    Theory theory = convention_theory(search->convention, search->lattice, bare, search->lambda);
    theory.sextic = search->sextic;
    theory.components = search->components;
    return theory;
}

/* What is tuned: m², or in the kappa convention κ, since ⟨φ²⟩ = 2κ ⟨ϕ²⟩ and ⟨ϕ²⟩ depends on λ′
 * alone. */
static double bare_at(const MassSearch *search, double place)
{
    const int dimensions = search->lattice.dimensions;
    const Theory at_half = mass_search_theory(search, 0.5);
    if (search->convention != CONVENTION_KAPPA)
        return site_bare_mass(
            dimensions,
            (Interaction){at_half.lambda, at_half.sextic, theory_components(&at_half) - 1},
            exp(place));
    const SiteWeight weight = site_of_theory(dimensions, &at_half);
    return exp(place) / (2 * (double)site_moments(&weight, (Series){0}).of[2].c[0]);
}

static bool measure_mass(const MassSearch *search, const RunOrder *order, Estimate *mass)
{
    CLEANUP(pipe_free) Pipe pipe = {0};
    Text *const generator = pipe_add_stage(&pipe, search->generator);
    if (rivals_are_close(&order->ensemble))
        text_printf(generator, " --multicanonical");
    options_print_theory(&order->ensemble.theory, generator);
    order_print_run(order, generator);
    pipe_add_stage(&pipe, "measure --clusters");
    CLEANUP(sample_set_free) SampleSet set = {0};
    if (!order_run(search->runner, order, &pipe, &set))
        return false;
    if (!isnan(rivals_missed(&order->ensemble, wells_reach(set.items))))
        return fail(
            "%s: xi jumps past %g at a first-order transition near here, and no run crosses "
            "the barrier between its wells; find-coexistence locates it on a smaller lattice",
            theory_label(&order->ensemble.theory).text, search->xi);
    CLEANUP(direct_free) Direct direct = direct_estimate(set.items, NULL, true);
    if (!direct.identities_hold)
        warning("%s: the configurations do not follow the action",
                ensemble_label(&set.items->ensemble).text);
    *mass = binned_mean(&direct.quantities, DIRECT_M_R);
    /* A length far below the lattice's is lost in noise, but χ = Z ξ² shows it to be short. */
    const Estimate chi = binned_mean(&direct.quantities, DIRECT_CHI);
    const bool is_short =
        chi.value < search->xi * search->xi / 9 &&
        chi.value * lattice_momentum_squared(1, lattice_longest_extent(&search->lattice)) < 1;
    if (is_short && !(mass->error < 0.03 * mass->value))
        *mass = (Estimate){1 / sqrt(chi.value), chi.error / (2 * pow(chi.value, 1.5))};
    /* A run that stays in one well measures the short length of the broken phase. Several
     * components turn, and their length goes on growing. */
    const bool has_phases =
        search->lattice.dimensions > 1 && theory_components(&order->ensemble.theory) == 1;
    if ((has_phases && phase_of_rows(set.items) == PHASE_BROKEN) || wells_count(set.items).stuck)
        *mass = (Estimate){0, 0};
    return true;
}

static void report_trial(const MassSearch *search, const char *bare, uint64_t configs,
                         Estimate mass)
{
    const char *const name = search->convention == CONVENTION_KAPPA ? "kappa" : "m2";
    if (mass.value == 0)
        report("%s = %s, %" PRIu64 " configurations: the broken phase", name, bare, configs);
    else
        report("%s = %s, %" PRIu64 " configurations: xi = %g +- %.2g", name, bare, configs,
               1 / mass.value, mass.error / (mass.value * mass.value));
}

static bool run_trial(const MassSearch *search, int run, uint64_t configs, Trial *trial)
{
    const double exact = bare_at(search, trial->place);
    const double sensitivity = fabs(bare_at(search, trial->place - 0.01) - exact) / search->xi;
    /* Rounded, to be short to type, and the same on every machine. */
    const double spacing = pow(10, floor(log10(0.01 * search->tolerance * sensitivity)));
    char bare[NUMBER_SIZE];
    snprintf(bare, sizeof bare, "%.14g", round(exact / spacing) * spacing);
    number_parse(bare, &trial->bare);
    const Theory theory = mass_search_theory(search, trial->bare);
    const RunOrder order = {
        {.theory = theory}, configs, (search->seed + (uint64_t)run) % MAX_COUNT};
    if (!measure_mass(search, &order, &trial->mass))
        return false;
    if (search->verbose)
        report_trial(search, bare, configs, trial->mass);
    return true;
}

static void show_progress(const MassSearch *search, int run, uint64_t configs, double done)
{
    CLEANUP(text_free) Text task = {0};
    text_printf(&task, "tuning, in run %d of %" PRIu64 " configurations", run + 1, configs);
    progress_show(&search->progress, task.data, done);
}

/* The slope from the nearest earlier trial that differs by more than noise, or else `slope`. */
static double local_slope(const Trial *trials, int last, double slope)
{
    double nearest = INFINITY;
    const Trial here = trials[last];
    for (const Trial *other = trials; other < trials + last; other++) {
        const double change = here.mass.value - other->mass.value,
                     distance = here.place - other->place;
        if (other->mass.value > 0 && here.mass.value > 0 && fabs(distance) < nearest &&
            change / distance < 0 && fabs(change) > 6 * hypot(here.mass.error, other->mass.error)) {
            nearest = fabs(distance);
            slope = change / distance;
        }
    }
    return slope;
}

/* A run is made longer only once the distance from the target has shrunk to its noise. */
static uint64_t next_configs(const MassSearch *search, const Trial *trial, uint64_t configs)
{
    const double noise = trial->mass.error * search->xi,
                 miss = fabs(trial->mass.value * search->xi - 1);
    const double wanted = fmax(search->tolerance / 3.5, miss / 8);
    const double factor = isnan(noise) ? 4 : fmin(8, fmax(1, pow(noise / wanted, 2)));
    return (uint64_t)fmin((double)search->max_configs,
                          1000 * ceil(factor * (double)configs / 1000));
}

static Label trial_label(const MassSearch *search, const Trial *trial)
{
    const Theory theory = mass_search_theory(search, trial->bare);
    return theory_label(&theory);
}

bool mass_search(const MassSearch *search, TunedMass *result)
{
    const double target = 1 / search->xi;
    Trial trials[MAX_RUNS];
    /* Mean-field theory gives ξ here, and the true ξ is shorter. */
    double place = -log(2 * search->lattice.dimensions + target * target);
    double slope = -(2 * search->lattice.dimensions + target * target) / (2 * target);
    double low = -INFINITY, high = INFINITY, done = 0;
    uint64_t configs = FIRST_CONFIGS < search->max_configs ? FIRST_CONFIGS : search->max_configs;
    for (int run = 0; run < MAX_RUNS; run++) {
        Trial *const trial = &trials[run];
        trial->place = place;
        show_progress(search, run, configs, done);
        if (!run_trial(search, run, configs, trial))
            return false;
        /* Far from the answer, steps grow until they make a difference that can be measured. */
        const bool is_far = trial->mass.value > target + 5 * trial->mass.error;
        const double guess = run == 0 && is_far ? slope * target / trial->mass.value
                             : is_far           ? slope / 2
                                                : slope;
        slope = local_slope(trials, run, guess);
        /* With no length to measure, ξ is far below a lattice spacing. */
        const double miss = isnan(trial->mass.value) ? 0 : trial->mass.value - target,
                     error = trial->mass.error;
        if (error <= search->tolerance * target / 3 &&
            fabs(miss) + error <= search->tolerance * target) {
            const double shift = hypot(miss, error) / slope, xi = 1 / trial->mass.value;
            *result = (TunedMass){{trial->bare, fabs(bare_at(search, place + shift) - trial->bare)},
                                  {xi, error * xi * xi},
                                  configs};
            return true;
        }
        if (configs == search->max_configs && !(fabs(miss) > 2 * error) &&
            !(error <= search->tolerance * target / 3))
            return fail(
                "%s: %" PRIu64
                " configurations do not give xi = %g to this tolerance; raise --tolerance or -n",
                trial_label(search, trial).text, configs, search->xi);
        if (miss > 5 * error)
            low = place;
        if (miss < -5 * error)
            high = place;
        place += fmax(-LARGEST_STEP, fmin(LARGEST_STEP, -miss / slope));
        if (!(place > low && place < high))
            place = (low + high) / 2;
        configs = next_configs(search, trial, configs);
        done = fmin(1, pow(search->tolerance * target / (3 * error + fabs(miss)), 2));
    }
    return fail("no m2 gave this xi in %d runs, of which the last was at %s; %g may be too long "
                "for the lattice, or for the generator",
                MAX_RUNS, trial_label(search, &trials[MAX_RUNS - 1]).text, search->xi);
}
