#include "drive/auto/design.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/wells.h"
#include "base/memory.h"
#include "base/number.h"
#include "lattice/action.h"
#include "potential/transform/laplace.h"
#include "sample/cluster.h"

/* The variance of the mean force at fixed φ̄, over what the distribution of φ̄ itself leaves, is
 * about χ ⟨B⟩ − 1. Up to here constraints are the cheaper; `make bench` has theories on either
 * side. */
#define QUIET_FORCE 3.0

enum { SMALL_LATTICE = 4096, THERMALISATION = 350, FEWEST_CONFIGS = 400, MOST_NEW_POINTS = 6 };
enum { LEARNING_SHARE = 3 }; /* a multicanonical run is this many times as long as its learning */
#define MOST_ROWS 3e6        /* that one program should hold */
#define LONGEST_RUN 20.0     /* which is what an interruption loses */

static const struct {
    const char *name, *option, *method;
    double configs;          /* of each ensemble, in a first round */
    double seconds_per_site; /* of an update, measured and analysed */
    bool is_averaged;
} kinds[] = {
    [DESIGN_CONSTRAINTS] = {"constraints", "--phibar", "cep2", 2000, 22e-9, true},
    [DESIGN_SOURCES] = {"sources", "--source", "joint", 4000, 42e-9, false},
    [DESIGN_ONE_WELL] = {"one-well", "--multicanonical --one-well", "joint", 40000, 36e-9, false},
    [DESIGN_WHOLE] = {"multicanonical", "--multicanonical", "joint", 40000, 36e-9, false}};

const char *design_name(const Design *design)
{
    return kinds[design->kind].name;
}

static bool is_multicanonical(const Design *design)
{
    return design->kind >= DESIGN_ONE_WELL;
}

int design_chains(const Theory *theory)
{
    return theory->lattice.sites <= SMALL_LATTICE ? 8 : 2;
}

/* A flood repays the thermalisation of a whole vector of chains. */
static int chains_of_run(const Design *design)
{
    const bool floods =
        design->kind == DESIGN_SOURCES && cluster_flood_suits(&design->theory.lattice, LANES);
    return floods ? LANES : design_chains(&design->theory);
}

uint64_t design_seed(uint64_t seed, uint64_t run)
{
    return (seed * 100000 + run) % UINT64_C(999999999999989);
}

static double work_of_update(const Theory *theory, DesignKind kind)
{
    return 2.5e-6 + kinds[kind].seconds_per_site * theory_volume(theory);
}

double design_cluster_work(const Theory *theory, double configs)
{
    return (configs + THERMALISATION * design_chains(theory)) *
           work_of_update(theory, DESIGN_SOURCES);
}

/* The work of one more configuration of every ensemble. */
static double work_of_config(const Design *design)
{
    return (design->last - design->first + 1) * work_of_update(&design->theory, design->kind);
}

/* Another's generator is asked for no more than it must know. */
static void append_generator(const Design *design, bool constrained, Text *command)
{
    const Theory *const theory = &design->theory;
    const char *const other =
        constrained ? design->stages->constrain_gen : design->stages->cluster_gen;
    if (other)
        text_printf(command, "%s", other);
    else
        text_printf(command, "%s -q --chains %d", constrained ? "constrain-gen" : "cluster-gen",
                    chains_of_run(design));
    text_printf(command, " --size %s --m2 %s --lambda %s", lattice_name(&theory->lattice).text,
                number_name(theory->m2).text, number_name(theory->lambda).text);
}

static const char *stage(const char *other, const char *own)
{
    return other ? other : own;
}

double design_pilot(const Design *design, uint64_t seed, Text *command)
{
    const int configs = design->theory.lattice.sites <= SMALL_LATTICE ? 3000 : 600;
    append_generator(design, false, command);
    text_printf(command, " -n %d --seed %" PRIu64 " | %s", configs, seed,
                stage(design->stages->measure, "measure"));
    return design_cluster_work(&design->theory, configs);
}

static void set_list(Design *design, double step, double low, double high)
{
    const double unit = pow(10, floor(log10(step)) - 1);
    design->step = number_three_digits(round(step / unit) * unit);
    design->first = (int)lround(low / design->step);
    design->last = (int)lround(high / design->step);
}

void design_choose(Design *design, const Samples *pilot, bool wants_barrier, bool wants_curve)
{
    const double volume = theory_volume(&design->theory);
    if (design->phase == PHASE_AUTO)
        design->phase = phase_of_rows(pilot);
    const bool broken = design->phase == PHASE_BROKEN;
    const Estimate size = wells_magnitude(pilot);
    const bool has_peaks = size.value > 4 * size.error;
    const double width = broken ? size.error : hypot(size.value, size.error);
    const double curvature =
                     action_mean_curvature(&design->theory, samples_spread(pilot, PHI2).value),
                 noise = fmax(0, volume * width * width * curvature - 1);
    /* The narrow peaks of a long chain, which has no phases, take a spline. */
    design->kind = wants_barrier || (broken ? wants_curve : has_peaks) ? DESIGN_WHOLE
                   : noise < QUIET_FORCE                               ? DESIGN_CONSTRAINTS
                   : broken                                            ? DESIGN_ONE_WELL
                                                                       : DESIGN_SOURCES;
    /* The noisier the force, the longer the tail that droplets give a well. Their onset takes a
     * dozen terms, and on a coarser list so many would swing between the points. */
    const double inner = fmax(WELL_CUT * size.value, size.value - (6 + 4 * noise) * width);
    if (design->kind == DESIGN_CONSTRAINTS && broken)
        set_list(design, 0.9 * width, inner, size.value + 5.5 * width);
    else if (design->kind == DESIGN_CONSTRAINTS)
        set_list(design, 1.1 * width, 0, 4.5 * width);
    else if (design->kind == DESIGN_SOURCES) /* V J φ̄ is about 1 between neighbours */
        set_list(design, 1.2 / (volume * width), 0, 2.4 / (volume * width));
}

bool design_widen(Design *design, Range wanted)
{
    const Design old = *design;
    if (design->kind == DESIGN_SOURCES)
        design->last += design->last < MOST_NEW_POINTS;
    if (design->kind == DESIGN_CONSTRAINTS && !isnan(wanted.low)) {
        design->first =
            (int)fmin(old.first, fmax(old.first - MOST_NEW_POINTS, round(wanted.low / old.step)));
        design->last =
            (int)fmax(old.last, fmin(old.last + MOST_NEW_POINTS, round(wanted.high / old.step)));
    }
    return design->first != old.first || design->last != old.last;
}

void design_resume(Design *design, int first, int last, const char *command)
{
    design->first = first;
    design->last = last;
    const char *const list = strstr(command, kinds[design->kind].option);
    const char *const high = list && !is_multicanonical(design) ? strchr(list, ':') : NULL;
    const char *const step = high ? strchr(high + 1, ':') : NULL;
    if (step)
        design->step = strtod(step + 1, NULL);
}

double design_first_work(const Design *design)
{
    return kinds[design->kind].configs * work_of_config(design);
}

Plan design_plan(const Design *design, double work)
{
    const double each = work_of_config(design), configs = fmax(FEWEST_CONFIGS, work / each);
    const double rows = configs * (design->last - design->first + 1);
    const bool is_averaged = kinds[design->kind].is_averaged;
    Plan plan = {1, .every = is_averaged ? 1 : (uint64_t)ceil(rows / MOST_ROWS),
                 .overhead = THERMALISATION * chains_of_run(design) * each};
    if (!is_multicanonical(design)) /* which would have to learn its bias each time */
        plan.runs = (int)ceil(
            fmax(is_averaged ? rows / MOST_ROWS : 1, work / fmax(LONGEST_RUN, 15 * plan.overhead)));
    plan.configs = 200 * (uint64_t)ceil(configs / (double)plan.every / plan.runs / 200);
    plan.work = (double)(plan.configs * plan.every) * each;
    if (is_multicanonical(design))
        plan.overhead = plan.work / LEARNING_SHARE;
    return plan;
}

void design_run(const Design *design, const Plan *plan, uint64_t seed, Text *command)
{
    const Stages *const stages = design->stages;
    append_generator(design, design->kind == DESIGN_CONSTRAINTS, command);
    text_printf(command, " %s ", kinds[design->kind].option);
    if (is_multicanonical(design))
        text_printf(command, "--thermalize %" PRIu64,
                    plan->configs * plan->every / LEARNING_SHARE / (uint64_t)chains_of_run(design));
    else
        text_printf(command, "%.10g:%.10g:%.10g", design->first * design->step,
                    design->last * design->step, design->step);
    if (plan->every > 1)
        text_printf(command, " --every %" PRIu64, plan->every);
    const bool by_source = design->kind == DESIGN_SOURCES;
    text_printf(command, " -n %" PRIu64 " --seed %" PRIu64 " | %s", plan->configs, seed,
                stage(stages->measure, by_source ? "measure --clusters" : "measure"));
    if (kinds[design->kind].is_averaged)
        text_printf(command, " | %s", stage(stages->average, "average"));
}

void design_fit(const Design *design, Text *command)
{
    text_printf(command, "%s --method %s --phase %s", stage(design->stages->fit_ep, "fit-ep"),
                kinds[design->kind].method, design->phase == PHASE_BROKEN ? "broken" : "symmetric");
}
