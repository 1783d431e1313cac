#include "drive/integration.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/platform.h"
#include "base/signals.h"
#include "drive/path_runs.h"
#include "lattice/convention.h"
#include "lattice/rivals.h"
#include "stats/allocation.h"
#include "stats/quadrature.h"

enum { FIRST_UPDATES = 2000, TAUS_PER_NODE = 200, MOST_LEGS = 2 };
#define TRUNCATION_SHARE 0.3 /* of the error allowed */
#define FREE_WORK 3.0        /* which is done whatever the budget */
enum { FEWEST_NODES = 4, BYTES_PER_SITE = 48 /* of a generator and measure */ };
/* A multicanonical run is about this much slower than a plain one, in updates. */
enum { FLAT_SLOWNESS = 20 };
enum { SEEDS_OF_LEG = 1000003 }; /* since the two legs have an ensemble in common */

typedef struct {
    FreePath path;
    Quadrature rule;
    Journal journal;
} Leg;

typedef struct {
    Leg *leg;
    RunKind kind;
    NodeRuns runs;
    /* Its share in the variance of ln Z. */
    double variance;
} Stratum;

struct Integration {
    Engine *engine;
    Ensemble ensemble;
    double error, first_updates;
    Leg legs[MOST_LEGS];
    int leg_count;
    bool is_resumed;
    Assessment assessment;
    Stratum *strata;
    int stratum_count;
    Allocation allocation;
};

static RunKind kind_at(const Leg *leg, double t)
{
    const Ensemble ensemble = free_path_at(&leg->path, t);
    return (RunKind){ensemble,
                     .flatten = rivals_are_close(&ensemble) ? FLATTEN_ALL : FLATTEN_NOTHING,
                     .keep = KEEP_SUMMARY};
}

static bool has_runs_at(const void *context, double t)
{
    const Leg *const leg = context;
    const RunKind kind = kind_at(leg, t);
    for (size_t i = 0; i < leg->journal.count; i++)
        if (run_kinds_equal(&leg->journal.runs[i].plan.kind, &kind))
            return true;
    return false;
}

/* The first node of a path from the free field is exact. */
static QuadratureNode *first_measured(Leg *leg)
{
    return leg->rule.node + free_path_starts_free(&leg->path);
}

static void order_new_nodes(Integration *integration, Leg *leg)
{
    for (QuadratureNode *node = first_measured(leg); node < leg->rule.node + leg->rule.count;
         node++) {
        if (has_runs_at(leg, node->t))
            continue;
        const RunKind kind = kind_at(leg, node->t);
        const double slowness = kind.flatten == FLATTEN_NOTHING ? 1 : FLAT_SLOWNESS;
        engine_order(integration->engine, &leg->journal,
                     &(Demand){kind, slowness * integration->first_updates, .tau = slowness / 2});
    }
}

static bool is_affordable(const Engine *engine, const Ensemble *ensemble, int nodes)
{
    const Price price = price_of(&(RunKind){.ensemble = *ensemble});
    const double least = nodes * (price.run + FEWEST_ROWS_OF_RUN * (price.update + price.row));
    return least <= fmax(FREE_WORK, engine->budget) ||
           note_failure(engine->notes,
                        "%s: the shortest runs on this lattice need a --budget of at least %g",
                        ensemble_label(ensemble).text, number_two_digits_up(least));
}

static bool start_leg(Integration *integration, const FreePath *path)
{
    Leg *const leg = &integration->legs[integration->leg_count++];
    leg->path = *path;
    leg->journal.summarise = path_summarise;
    leg->journal.context = &leg->path;
    CLEANUP(text_free) Text name = {0};
    journal_name_theory(&integration->ensemble.theory, &name);
    text_printf(&name, "_source%s_leg%d", number_name(integration->ensemble.source).text,
                integration->leg_count);
    if (!engine_open_journal(integration->engine, name.data, &leg->journal))
        return false;
    leg->journal.seed += SEEDS_OF_LEG * (uint64_t)(integration->leg_count - 1);
    integration->is_resumed = integration->is_resumed || leg->journal.count > 0;
    quadrature_start(&leg->rule, path->first_change);
    quadrature_restore(&leg->rule, has_runs_at, leg);
    if (free_path_starts_free(path))
        leg->rule.node[0].value = (Estimate){free_path_first_difference(path), 0};
    return true;
}

static bool start_legs(Integration *integration, double first_work)
{
    const Ensemble *const ensemble = &integration->ensemble;
    FreePath last_leg;
    const bool has_two = free_path_last_leg(ensemble, &last_leg);
    const FreePath path = free_path_to(has_two ? &last_leg.start : ensemble);
    if (!start_leg(integration, &path) || (has_two && !start_leg(integration, &last_leg)))
        return false;
    int nodes = 0;
    for (int i = 0; i < integration->leg_count; i++)
        nodes += integration->legs[i].rule.count - 1;
    if (!is_affordable(integration->engine, ensemble, nodes))
        return false;
    const Price price = price_of(&(RunKind){.ensemble = *ensemble});
    integration->first_updates =
        fmin(FIRST_UPDATES, first_work / nodes / (price.update + price.row));
    for (int i = 0; i < integration->leg_count; i++)
        order_new_nodes(integration, &integration->legs[i]);
    return true;
}

Integration *integration_start(Engine *engine, const Ensemble *ensemble, double error,
                               double first_work)
{
    /* Finding the path takes time too, so the fewest nodes are tried first. */
    if (!platform_has_memory(BYTES_PER_SITE * (double)theory_field_length(&ensemble->theory),
                             "this lattice") ||
        !is_affordable(engine, ensemble, FEWEST_NODES))
        return NULL;
    Integration *integration = allocate(1, sizeof *integration);
    integration->engine = engine;
    integration->ensemble = *ensemble;
    integration->error = error;
    if (!start_legs(integration, first_work))
        integration_free(&integration);
    return integration;
}

void integration_free(Integration **integration)
{
    if (!*integration)
        return;
    for (int i = 0; i < (*integration)->leg_count; i++)
        journal_close(&(*integration)->legs[i].journal);
    allocation_free(&(*integration)->allocation);
    free((*integration)->strata);
    free(*integration);
    *integration = NULL;
}

/* False if a request to stop has left a node without runs. */
static bool take_values(Leg *leg)
{
    bool is_whole = true;
    for (QuadratureNode *node = first_measured(leg); node < leg->rule.node + leg->rule.count;
         node++) {
        const RunKind kind = kind_at(leg, node->t);
        node->value = path_runs_of(&leg->journal, &kind).mean;
        is_whole = is_whole && !isnan(node->value.value);
    }
    return is_whole;
}

/* Halves the intervals that need it, with a first run at each new node. */
static bool place_nodes(Integration *integration, Leg *leg)
{
    Engine *const engine = integration->engine;
    const double allowed = TRUNCATION_SHARE * integration->error / sqrt(integration->leg_count);
    if (!take_values(leg))
        return fail("stopped by a signal before there was a result");
    SCOPED Quadrature *before = allocate(1, sizeof *before);
    for (*before = leg->rule; engine->spent < engine->budget / 2 && !signals_stop() &&
                              quadrature_refine(&leg->rule, allowed);
         *before = leg->rule) {
        order_new_nodes(integration, leg);
        if (!engine_make_runs(engine))
            return false;
        if (!take_values(leg))
            leg->rule = *before;
    }
    return true;
}

static void add_strata(Integration *integration, Leg *leg)
{
    for (QuadratureNode *node = first_measured(leg); node < leg->rule.node + leg->rule.count;
         node++) {
        Stratum stratum = {.leg = leg,
                           .kind = kind_at(leg, node->t),
                           .variance = pow(node->weight * node->value.error, 2)};
        stratum.runs = path_runs_of(&leg->journal, &stratum.kind);
        integration->strata =
            grow(integration->strata, (size_t)integration->stratum_count, sizeof stratum);
        integration->strata[integration->stratum_count++] = stratum;
    }
}

/* The error of the quadrature falls with the noise, as finer intervals come to be seen needed. */
static double variance_after(const void *context, const double *added)
{
    const Integration *const integration = context;
    double before = 0, after = 0;
    for (int i = 0; i < integration->stratum_count; i++) {
        const Stratum *const stratum = &integration->strata[i];
        before += stratum->variance;
        after += stratum->variance * stratum->runs.work / (stratum->runs.work + added[i]);
    }
    return pow(integration->assessment.result.error, 2) * after / before;
}

static double work_of_update(const Integration *integration, const Stratum *stratum)
{
    return engine_work_of_update(integration->engine, &stratum->kind, stratum->runs.tau);
}

static double fewest_updates(const Stratum *stratum)
{
    return fmax(FEWEST_ROWS_OF_RUN, TAUS_PER_NODE * stratum->runs.tau);
}

static void allocate_work(Integration *integration)
{
    Assessment *const assessment = &integration->assessment;
    SCOPED Entry *entries = allocate((size_t)integration->stratum_count, sizeof *entries);
    for (int i = 0; i < integration->stratum_count; i++) {
        const Stratum *const stratum = &integration->strata[i];
        entries[i] = (Entry){price_of(&stratum->kind).run,
                             fewest_updates(stratum) * work_of_update(integration, stratum)};
        assessment->work += stratum->runs.work + entries[i].overhead;
        assessment->is_unsettled = assessment->is_unsettled || stratum->runs.is_unsettled;
    }
    allocation_free(&integration->allocation);
    integration->allocation = allocation_start(assessment->work, assessment->result.error);
    allocation_continue(&integration->allocation, entries, integration->stratum_count,
                        variance_after, integration);
    if (integration->allocation.count > 0)
        assessment->shortest_round = integration->allocation.steps->work;
}

static bool assess(void *context, Assessment *assessment)
{
    Integration *const integration = context;
    Estimate log_z = {free_log_z(&integration->legs->path.start), 0};
    free(integration->strata);
    integration->strata = NULL;
    integration->stratum_count = 0;
    for (Leg *leg = integration->legs; leg < integration->legs + integration->leg_count; leg++) {
        if (!place_nodes(integration, leg))
            return false;
        const Integral fall = quadrature_sum(&leg->rule);
        log_z = (Estimate){log_z.value - fall.value,
                           hypot(log_z.error, hypot(fall.noise, fall.truncation))};
        add_strata(integration, leg);
    }
    integration->assessment = (Assessment){.result = log_z};
    allocate_work(integration);
    *assessment = integration->assessment;
    return true;
}

static double work_for(const void *context, double error)
{
    return allocation_work_for(&((const Integration *)context)->allocation, error);
}

static void order_updates(const Integration *integration, const Stratum *stratum, double updates)
{
    const NodeRuns *const has = &stratum->runs;
    const Demand demand = {.kind = stratum->kind,
                           .updates = fmax(updates, fewest_updates(stratum)),
                           .tau = has->tau,
                           .replaces = has->is_unsettled && updates > 2 * has->updates};
    engine_order(integration->engine, &stratum->leg->journal, &demand);
}

static bool extend(void *context, const Round *round)
{
    Integration *const integration = context;
    integration->error =
        fmin(integration->error, allocation_error_after(&integration->allocation, round->work));
    SCOPED double *shares =
        allocation_shares(&integration->allocation, integration->stratum_count, round->work);
    for (int i = 0; i < integration->stratum_count; i++)
        if (shares[i] > 0)
            order_updates(integration, &integration->strata[i],
                          shares[i] / work_of_update(integration, &integration->strata[i]));
    return true;
}

static void settle(void *context, double most_work)
{
    const Integration *const integration = context;
    for (int i = 0; i < integration->stratum_count; i++) {
        const Stratum *const stratum = &integration->strata[i];
        const double updates = CAUTIOUS_GROWTH * stratum->runs.updates,
                     work = updates * work_of_update(integration, stratum);
        if (stratum->runs.is_unsettled && work < most_work) {
            order_updates(integration, stratum, updates);
            most_work -= work + price_of(&stratum->kind).run;
        }
    }
}

static Text describe_runs(const void *context)
{
    Text text = {0};
    text_printf(&text, "%d actions on the path", ((const Integration *)context)->stratum_count);
    return text;
}

Study integration_study(Integration *integration)
{
    return (Study){.context = integration,
                   .column = "log_z",
                   .describe_runs = describe_runs,
                   .assess = assess,
                   .work_for = work_for,
                   .extend = extend,
                   .settle = settle};
}

bool integration_is_resumed(const Integration *integration)
{
    return integration->is_resumed;
}

double integration_rows(const Integration *integration)
{
    double rows = 0;
    for (int i = 0; i < integration->stratum_count; i++)
        rows += integration->strata[i].runs.rows;
    return rows;
}

void integration_report(const Integration *integration)
{
    for (int i = 0; i < integration->leg_count; i++)
        path_report(&integration->legs[i].journal, integration->engine->notes);
}

/* No tool does the quadrature, so the pipe ends in the averages along the path. */
static void print_pipe(const Integration *integration)
{
    fputs("{ ", stderr);
    for (const Leg *leg = integration->legs; leg < integration->legs + integration->leg_count;
         leg++)
        for (size_t i = 0; i < leg->journal.count; i++)
            if (!leg->journal.runs[i].is_superseded)
                fprintf(stderr, "%s; ", leg->journal.runs[i].command.data);
    fputs("} | average --phase symmetric\n", stderr);
}

bool free_energy(Engine *engine, const Ensemble *ensemble, double error, Estimate *log_z)
{
    engine_begin(engine, ensemble_label(ensemble));
    if (site_potential(ensemble).degree == 2) {
        const double volume = theory_volume(&ensemble->theory), exact = free_log_z(ensemble);
        *log_z = (Estimate){exact, 1e-14 * (fabs(exact) + volume)};
        return true;
    }
    CLEANUP(integration_free)
    Integration *integration = integration_start(engine, ensemble, error, engine->budget / 4);
    if (!integration)
        return false;
    const Theory *const theory = &ensemble->theory;
    Study study = integration_study(integration);
    study.offset = -theory_volume(theory) * convention_free_energy(theory->convention, theory);
    if (!engine_pursue(engine, &study, (Precision){error, .is_absolute = true}, engine->budget,
                       integration->is_resumed))
        return false;
    progress_clear();
    integration_report(integration);
    if (engine->prints_pipe)
        print_pipe(integration);
    *log_z = integration->assessment.result;
    return true;
}
