#include "drive/auto/design.h"

#include <inttypes.h>
#include <stdlib.h>

#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "base/number.h"
#include "io/theories/theory_options.h"
#include "potential/model/laplace.h"
#include "sample/kernel/layout.h"

/* The variance of the mean force at fixed φ̄, over what the distribution of φ̄ itself leaves, is
 * about χ ⟨B⟩ − 1. Up to here constraints are the cheaper; `make bench` has theories on either
 * side. */
#define QUIET_FORCE 3.0

enum { SMALL_LATTICE = 4096, THERMALISATION = 350, FEWEST_CONFIGS = 400, MOST_NEW_POINTS = 6 };
enum { LEARNING_SHARE = 3 }; /* a multicanonical run is this many times as long as its learning */
enum { ENSEMBLE_SEEDS = 1009 }; /* between those of one run; runs have consecutive seeds */
#define MOST_ROWS 3e6           /* that one program should hold */
#define LONGEST_RUN 20.0        /* which is what an interruption loses */

/* Configurations of the pilot, on a small lattice and on a large one: enough for a width to 10%. */
enum { LONG_PILOT = 3000, SHORT_PILOT = 600 };
#define SECONDS_PER_CONFIG 2.5e-6 /* of printing and parsing its row, whatever the lattice */
enum { OVERHEADS_PER_RUN = 15 };  /* a run is at least this many thermalisations long */
enum { CONFIG_UNIT = 200 }; /* lengths are round numbers, which every count of chains divides */

/* Lists, in widths of φ̄. Points about one width apart fix the derivatives between them, and the
 * Laplace transform of U4 has weight out to about five. */
#define PEAK_DISTANCE 4.0 /* of the mean of |φ̄| from 0, beyond which it has two separate peaks */
#define SYMMETRIC_STEP 1.1
#define SYMMETRIC_REACH 4.5
/* On so few sites Z changes much within one width, and each point gives only one value of it. */
enum { TINY_LATTICE = 32 };
/* Droplets give a well a long inner tail, the more so the noisier the force. Their onset takes a
 * dozen terms, and on a coarser list so many would swing between the points. */
#define WELL_STEP 0.9
#define OUTER_REACH 5.5
#define INNER_REACH 6.0
#define INNER_REACH_PER_NOISE 4.0
#define SOURCE_STEP 1.2 /* V J times the width: neighbouring distributions still overlap */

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

bool design_is_multicanonical(const Design *design)
{
    return design->kind >= DESIGN_ONE_WELL;
}

int design_chains(const Theory *theory)
{
    return theory->lattice.sites <= SMALL_LATTICE ? 8 : 2;
}

/* The vectorised cluster update needs 8 chains, and is fast enough to be worth thermalising them
 * all. */
static int chains_of_run(const Design *design)
{
    const bool floods =
        design->kind == DESIGN_SOURCES && layout_suits_flood(&design->theory.lattice, LANES);
    return floods ? LANES : design_chains(&design->theory);
}

bool design_is_averaged(const Design *design)
{
    return kinds[design->kind].is_averaged;
}

int design_ensembles(const Design *design)
{
    return design->last - design->first + 1;
}

static double work_of_update(const Theory *theory, DesignKind kind)
{
    return SECONDS_PER_CONFIG + kinds[kind].seconds_per_site * theory_volume(theory);
}

double design_cluster_work(const Theory *theory, double configs)
{
    return (configs + THERMALISATION * design_chains(theory)) *
           work_of_update(theory, DESIGN_SOURCES);
}

/* The work of one more configuration of every ensemble. */
static double work_of_config(const Design *design)
{
    return design_ensembles(design) * work_of_update(&design->theory, design->kind);
}

/* Somebody else's, or NULL. */
static const char *other_generator(const Design *design)
{
    return design->kind == DESIGN_CONSTRAINTS ? design->stages->constrain_gen
                                              : design->stages->cluster_gen;
}

/* Another's generator is asked for no more than it must know. */
static Text *add_generator(const Design *design, const char *options, Pipe *pipe)
{
    const char *const other = other_generator(design);
    Text *const command =
        pipe_add_stage(pipe, other                                ? other
                             : design->kind == DESIGN_CONSTRAINTS ? "constrain-gen"
                                                                  : "cluster-gen");
    if (!other)
        text_printf(command, " -q --chains %d%s", chains_of_run(design), options);
    options_print_theory(&design->theory, command);
    return command;
}

static const char *stage(const char *other, const char *own)
{
    return other ? other : own;
}

RunOrder design_pilot(const Design *design, uint64_t seed, Pipe *pipe)
{
    const RunOrder order = {{.theory = design->theory},
                            design->theory.lattice.sites <= SMALL_LATTICE ? LONG_PILOT
                                                                          : SHORT_PILOT,
                            seed};
    order_print_run(
        &order,
        add_generator(&(Design){design->stages, design->theory, .kind = DESIGN_WHOLE}, "", pipe));
    pipe_add_stage(pipe, stage(design->stages->measure, "measure"));
    return order;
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
    const Spread size = wells_magnitude(pilot);
    const bool has_peaks = size.mean > PEAK_DISTANCE * size.width;
    const double width = broken ? size.width : hypot(size.mean, size.width);
    const double curvature = samples_mean_derivative(pilot, 2),
                 noise = fmax(0, volume * width * width * curvature - 1);
    /* The narrow peaks of a long chain, which has no phases, take a spline. */
    design->kind = wants_barrier || (broken ? wants_curve : has_peaks) ? DESIGN_WHOLE
                   : noise < QUIET_FORCE                               ? DESIGN_CONSTRAINTS
                   : broken                                            ? DESIGN_ONE_WELL
                                                                       : DESIGN_SOURCES;
    const double inner = fmax(WELL_CUT * size.mean,
                              size.mean - (INNER_REACH + INNER_REACH_PER_NOISE * noise) * width);
    if (design->kind == DESIGN_CONSTRAINTS && broken)
        set_list(design, WELL_STEP * width, inner, size.mean + OUTER_REACH * width);
    else if (design->kind == DESIGN_CONSTRAINTS)
        set_list(design, SYMMETRIC_STEP * width / (volume <= TINY_LATTICE ? 2 : 1), 0,
                 SYMMETRIC_REACH * width);
    else if (design->kind == DESIGN_SOURCES)
        set_list(design, SOURCE_STEP / (volume * width), 0, 2 * SOURCE_STEP / (volume * width));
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

double design_first_work(const Design *design)
{
    return kinds[design->kind].configs * work_of_config(design);
}

Plan design_plan(const Design *design, double work)
{
    const double each = work_of_config(design), configs = fmax(FEWEST_CONFIGS, work / each);
    const double rows = configs * design_ensembles(design);
    const bool is_averaged = kinds[design->kind].is_averaged;
    Plan plan = {1, .every = is_averaged ? 1 : (uint64_t)ceil(rows / MOST_ROWS),
                 .overhead = THERMALISATION * chains_of_run(design) * each};
    if (design_is_multicanonical(design)) /* each run learns its own bias, so there are few */
        plan.runs = work > LONGEST_RUN ? 2 : 1;
    else
        plan.runs = (int)ceil(fmax(is_averaged ? rows / MOST_ROWS : 1,
                                   work / fmax(LONGEST_RUN, OVERHEADS_PER_RUN * plan.overhead)));
    plan.configs =
        CONFIG_UNIT * (uint64_t)ceil(configs / (double)plan.every / plan.runs / CONFIG_UNIT);
    plan.work = (double)(plan.configs * plan.every) * each;
    if (design_is_multicanonical(design))
        plan.overhead = plan.work / LEARNING_SHARE;
    return plan;
}

static void print_list(const Design *design, Text *text)
{
    text_printf(text, "%.10g:%.10g:%.10g", design->first * design->step,
                design->last * design->step, design->step);
}

/* Our generators give each ensemble its own random numbers under one seed. Others may not. */
RunOrder design_order(const Design *design, const Plan *plan, uint64_t seed, int ensemble)
{
    RunOrder order = {{.theory = design->theory}, plan->configs, seed};
    if (design_is_multicanonical(design))
        return order;
    CLEANUP(text_free) Text text = {0};
    print_list(design, &text);
    NumberList list = {0};
    list_parse(text.data, &list); /* as a generator would, to the last bit */
    ensemble_set(&order.ensemble,
                 design->kind == DESIGN_SOURCES ? PARAMETER_SOURCE : PARAMETER_CONSTRAINT,
                 (size_t)ensemble < list.count ? list.values[ensemble]
                                               : (design->first + ensemble) * design->step);
    free(list.values);
    order.seed += other_generator(design) ? ENSEMBLE_SEEDS * (uint64_t)ensemble : 0;
    return order;
}

/* `values` are the sources or the constraints. */
static void make_pipe(const Design *design, const Plan *plan, const RunOrder *order,
                      const char *values, const char *options, Pipe *pipe)
{
    const Stages *const stages = design->stages;
    Text *const generator = add_generator(design, options, pipe);
    text_printf(generator, " %s ", kinds[design->kind].option);
    if (design_is_multicanonical(design))
        text_printf(generator, "--thermalize %" PRIu64,
                    plan->configs * plan->every / LEARNING_SHARE / (uint64_t)chains_of_run(design));
    else
        text_printf(generator, "%s", values);
    if (plan->every > 1)
        text_printf(generator, " --every %" PRIu64, plan->every);
    order_print_run(order, generator);
    pipe_add_stage(pipe, stage(stages->measure,
                               design->kind == DESIGN_SOURCES ? "measure --clusters" : "measure"));
    if (design_is_averaged(design))
        pipe_add_stage(pipe, stage(stages->average, "average -q"));
}

void design_pipe(const Design *design, const Plan *plan, const RunOrder *order, const char *options,
                 Pipe *pipe)
{
    const Ensemble *const ensemble = &order->ensemble;
    make_pipe(design, plan, order,
              number_name(ensemble->constrained ? ensemble->constraint : ensemble->source).text,
              options, pipe);
}

void design_describe_run(const Design *design, const Plan *plan, uint64_t seed, Text *commands)
{
    CLEANUP(text_free) Text list = {0};
    print_list(design, &list);
    for (int i = 0; i < (other_generator(design) ? design_ensembles(design) : 1); i++) {
        CLEANUP(pipe_free) Pipe pipe = {0};
        const RunOrder order = design_order(design, plan, seed, i);
        if (other_generator(design))
            design_pipe(design, plan, &order, "", &pipe);
        else
            make_pipe(design, plan, &order, list.data, "", &pipe);
        text_printf(commands, "%s", i ? "; " : "");
        pipe_describe(&pipe, commands);
    }
}

void design_fit(const Design *design, Text *command)
{
    text_printf(command, "%s --method %s --phase %s", stage(design->stages->fit_ep, "fit-ep"),
                kinds[design->kind].method, design->phase == PHASE_BROKEN ? "broken" : "symmetric");
}
