#include "drive/auto/design.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "io/theories/theory_options.h"
#include "sample/kernel/layout.h"
#include "sample/updates/updates.h"

enum { THERMALISATION = 350, FEWEST_CONFIGS = 400 };
enum { LEARNING_SHARE = 3 }; /* a multicanonical run is this many times as long as its learning */
enum { ENSEMBLE_SEEDS = 1009 }; /* between those of one run; runs have consecutive seeds */
#define MOST_ROWS 3e6           /* that one program should hold */
#define LONGEST_RUN 10.0        /* which is what an interruption loses */

/* Configurations of the pilot, on a small lattice and on a large one: enough for a width to 10%. */
enum { LONG_PILOT = 3000, SHORT_PILOT = 600 };
#define SECONDS_PER_CONFIG 1.5e-6 /* of printing and parsing its row, whatever the lattice */
#define CLUSTER_SECONDS 10e-9 /* for each site, of the cluster estimators, which only J = 0 has */
/* Of the usual work of a constrained update: where a fresh free field is a good proposal, where
 * sites are nearly spins, and with HMC on a large lattice. */
#define NEARLY_FREE_SHARE 0.55
#define GEOMETRIC_SHARE 7.0
#define LARGE_HMC_SHARE 3.0
enum { OVERHEADS_PER_RUN = 15 }; /* a run is at least this many thermalisations long */
enum { CONFIG_UNIT = 200 }; /* lengths are round numbers, which every count of chains divides */

enum { PLAIN_COLUMNS = 7 };        /* of measure */
enum { CORRELATOR_PRODUCTS = 20 }; /* for each site, which cost a fraction of its update */

static const struct {
    const char *name, *option, *measure;
    const char *method;      /* of fit-ep; NULL if each ensemble is averaged by itself */
    double configs;          /* that one fit should have in a first round */
    double seconds_per_site; /* of an update, measured and analysed */
} kinds[DESIGN_KINDS] = {
    [DESIGN_CONSTRAINTS] = {"constraints", "--phibar", "measure", "cep2", 2000, 10e-9},
    [DESIGN_SOURCES] = {"sources", "--source", "measure --clusters", "joint", 12000, 10e-9},
    [DESIGN_ONE_WELL] = {"one-well", "--multicanonical --one-well", "measure", "joint", 40000,
                         20e-9},
    [DESIGN_WHOLE] = {"multicanonical", "--multicanonical", "measure", "joint", 40000, 20e-9},
    [DESIGN_PLAIN] = {"plain", "--source", "measure", "joint", 8000, 13e-9},
    [DESIGN_DIRECT] = {"direct", "--source", "measure", NULL, 8000, 10e-9}};

/* One ensemble is measured for its pole mass too. */
static bool has_correlator(const Design *design)
{
    return design->kind >= DESIGN_PLAIN && design->first == design->last;
}

bool design_is_fitted(const Design *design)
{
    return kinds[design->kind].method;
}

const char *design_name(const Design *design)
{
    return kinds[design->kind].name;
}

bool design_is_multicanonical(const Design *design)
{
    return design->kind >= DESIGN_ONE_WELL && design->kind <= DESIGN_WHOLE;
}

/* On a large lattice the generator knows better how many chains its update needs. */
void design_print_chains(const Theory *theory, Text *command)
{
    if (!layout_is_large(&theory->lattice))
        text_printf(command, " --chains %d", LANES);
}

/* In updates, over all chains. Multigrid takes a quarter as long as HMC, and a large lattice
 * without it has a quarter of the chains. */
static double thermalisation(const Theory *theory, DesignKind kind)
{
    const bool is_quick =
        layout_is_large(&theory->lattice) ||
        (kind != DESIGN_CONSTRAINTS && multigrid_suits_clusters(&(Ensemble){.theory = *theory}));
    return THERMALISATION * LANES / (is_quick ? 4.0 : 1);
}

bool design_measures_z(const Design *design)
{
    return design->kind == DESIGN_SOURCES || design->kind >= DESIGN_PLAIN;
}

bool design_is_averaged(const Design *design)
{
    return design->kind == DESIGN_CONSTRAINTS;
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
    return (configs + thermalisation(theory, DESIGN_SOURCES)) *
           (work_of_update(theory, DESIGN_SOURCES) + CLUSTER_SECONDS * theory_volume(theory));
}

bool design_pilot_has_correlator(const Lattice *lattice)
{
    return pow(lattice_longest_extent(lattice), 2) <= CORRELATOR_PRODUCTS * (double)lattice->sites;
}

/* Constrained runs have no clusters to help them, so their work depends on the coupling. */
static double dearness_of_constraints(const Design *design)
{
    const Ensemble ensemble = {design->theory, .constrained = true};
    return design->is_nearly_free                             ? NEARLY_FREE_SHARE
           : update_suited_to(&ensemble) == &update_geometric ? GEOMETRIC_SHARE
           : layout_is_large(&design->theory.lattice)         ? LARGE_HMC_SHARE
                                                              : 1;
}

double design_work_of_config(const Design *design)
{
    const double clusters =
        design->kind == DESIGN_SOURCES ? CLUSTER_SECONDS * theory_volume(&design->theory) : 0;
    return design_ensembles(design) * work_of_update(&design->theory, design->kind) *
               (design_is_averaged(design) ? dearness_of_constraints(design) : 1) +
           clusters;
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
    if (!other) {
        text_printf(command, " -q");
        design_print_chains(&design->theory, command);
        text_printf(command, "%s", options);
    }
    options_print_theory(&design->theory, command);
    return command;
}

static const char *stage(const char *other, const char *own)
{
    return other ? other : own;
}

RunOrder design_pilot(const Design *design, uint64_t configs, uint64_t seed, Pipe *pipe)
{
    const uint64_t usual = layout_is_large(&design->theory.lattice) ? SHORT_PILOT : LONG_PILOT;
    const RunOrder order = {{.theory = design->theory}, configs ? configs : usual, seed};
    order_print_run(
        &order,
        add_generator(&(Design){design->stages, design->theory, .kind = DESIGN_WHOLE}, "", pipe));
    pipe_add_stage(
        pipe, stage(design->stages->measure, design_pilot_has_correlator(&design->theory.lattice)
                                                 ? "measure --clusters --correlator"
                                                 : "measure --clusters"));
    return order;
}

double design_first_work(const Design *design)
{
    return kinds[design->kind].configs * design_work_of_config(design) /
           (design_is_averaged(design) ? 1 : design_ensembles(design));
}

/* For one configuration of every ensemble, in rows of the usual width. */
static double rows_of_config(const Design *design)
{
    const double correlator =
        has_correlator(design) ? lattice_longest_extent(&design->theory.lattice) / 2.0 : 0;
    return design_ensembles(design) * (1 + correlator / PLAIN_COLUMNS);
}

/* Keeping every second configuration costs next to nothing, since the other is not measured. */
double design_longest_round(const Design *design, double tau)
{
    if (design->kind != DESIGN_SOURCES && design->kind != DESIGN_PLAIN)
        return 0;
    return floor(MOST_ROWS / rows_of_config(design) - 1) * fmax(2, ceil(2 * tau)) *
           design_work_of_config(design);
}

Plan design_plan(const Design *design, double work)
{
    const double each = design_work_of_config(design), configs = fmax(FEWEST_CONFIGS, work / each);
    const double rows = configs * rows_of_config(design);
    const bool is_averaged = design_is_averaged(design);
    Plan plan = {1, .every = is_averaged ? 1 : (uint64_t)ceil(rows / MOST_ROWS),
                 .overhead = thermalisation(&design->theory, design->kind) * each};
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
    if (design->last == 0 || has_correlator(design))
        text_printf(text, "%.10g", design->last ? design->last * design->step : 0);
    else
        text_printf(text, "%.10g:%.10g:%.10g", design->first * design->step,
                    design->last * design->step, design->step);
}

/* Our generators give each ensemble its own random numbers under one seed. Others may not. */
RunOrder design_order(const Design *design, const Plan *plan, uint64_t seed, int ensemble)
{
    RunOrder order = {{.theory = design->theory}, plan->configs, seed};
    if (design_is_multicanonical(design))
        return (RunOrder){{design->theory, .source = design->source}, plan->configs, seed};
    CLEANUP(text_free) Text text = {0};
    print_list(design, &text);
    NumberList list = {0};
    list_parse(text.data, &list); /* as a generator would, to the last bit */
    ensemble_set(&order.ensemble,
                 design_is_averaged(design) ? PARAMETER_CONSTRAINT : PARAMETER_SOURCE,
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
                    plan->configs * plan->every / LEARNING_SHARE / LANES);
    else
        text_printf(generator, "%s", values);
    if (design->source != 0)
        text_printf(generator, " --source %s", number_name(design->source).text);
    if (plan->every > 1)
        text_printf(generator, " --every %" PRIu64, plan->every);
    order_print_run(order, generator);
    pipe_add_stage(pipe,
                   stage(stages->measure, has_correlator(design) ? "measure --correlator"
                                                                 : kinds[design->kind].measure));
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
    if (!design_is_fitted(design))
        text_printf(command, "%s", stage(design->stages->average, "average -q"));
    else
        text_printf(command, "%s --method %s", stage(design->stages->fit_ep, "fit-ep"),
                    kinds[design->kind].method);
    text_printf(command, " --phase %s", phase_name(design->phase));
    if (design->source != 0)
        text_printf(command, " --source %s", number_name(design->source).text);
}
