/* Short runs place the nodes and measure their noise. Runs of the lengths that this calls for then
 * give the result, so that no mean is kept for having had a small error by chance. */
#include "drive/free_energy.h"

#include <stdlib.h>

#include "analysis/checks/diagnostics.h"
#include "analysis/estimates/direct.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/platform.h"
#include "drive/auto/design.h"
#include "drive/free_path.h"
#include "io/theories/theory_options.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "run/orders.h"
#include "stats/quadrature.h"

enum {
    FIRST_CONFIGS = 2000,
    FEWEST_CONFIGS = 4000,
    MOST_CONFIGS = 1000000,
    TAUS_PER_RUN = 1000,
    MOST_ROUNDS = 12
};
#define TRUNCATION_SHARE 0.3 /* of the error allowed */
#define AIM 0.88             /* the same, for the noise */

/* A small budget shortens the runs above, by up to this factor. Work of a few seconds is done
 * whatever the budget, and a job that would need more than both is refused. */
#define SHORTEST_RUNS 0.1
#define FREE_WORK 3.0
enum { FEWEST_NODES = 4, BYTES_PER_SITE = 48 /* of a generator and measure */ };

/* Where two wells are close rivals the run is multicanonical, and keeps one update in so many. Each
 * costs two plain ones, and learning the bias about as much as LEARNING_CONFIGS. */
enum { THINNING = 10, LEARNING_CONFIGS = 10000 };

enum { SEEDS_OF_LEG = 1000003 }; /* since the two legs have an ensemble in common */

/* The runs at one node. */
typedef struct {
    double configs, sum, squares; /* the last two of configs × mean, and of (configs × error)² */
    double tau;
    bool is_trial; /* it has only a short run, which later ones replace */
} Tally;

typedef struct {
    QuadratureNode *node;
    double configs;
    bool is_trial;
} PlannedRun;

typedef struct {
    const FreeEnergyJob *job;
    FreePath path;
    Quadrature rule;
    Tally tally[MAX_QUADRATURE_NODES]; /* by tag */
    PlannedRun *planned;
    size_t planned_count;
    uint64_t runs;     /* before those */
    double shortening; /* of the runs, for a small budget */
    Text messages;
    double spent, foreseen; /* in work, as auto-ep counts it */
} Integration;

/* It is linear in the powers of φ, and so are its deviations. They replace the action's. */
static Estimate mean_difference(const FreePath *path, Binned *q)
{
    for (size_t bin = 0; bin < q->bins; bin++) {
        double deviations[OBSERVABLES];
        for (int i = 0; i < OBSERVABLES; i++)
            deviations[i] = binned_deviations(q, i)[bin];
        const Powers powers = observed_powers(deviations);
        binned_deviations(q, ACTION)[bin] = free_path_difference(path, &powers);
    }
    const Powers means = observed_powers(q->mean);
    q->mean[ACTION] = free_path_difference(path, &means);
    return binned_mean(q, ACTION);
}

static RunOrder order_for(const Integration *run, size_t index)
{
    const PlannedRun *const planned = &run->planned[index];
    return (RunOrder){free_path_at(&run->path, planned->node->t), (uint64_t)planned->configs,
                      order_seed(run->job->seed, run->runs + index)};
}

/* The work of a configuration, against that of a plain one. */
static double dearness(const Integration *run, const QuadratureNode *node)
{
    const Ensemble ensemble = free_path_at(&run->path, node->t);
    return rivals_are_close(&ensemble) ? 2 * THINNING : 1;
}

static void make_pipe(void *context, size_t index, Pipe *pipe)
{
    const Integration *const run = context;
    const RunOrder order = order_for(run, index);
    Text *const generator =
        pipe_add_stage(pipe, run->job->generator ? run->job->generator : "cluster-gen -q");
    if (!run->job->generator) {
        design_print_chains(&order.ensemble.theory, generator);
        runner_share_threads(run->job->runner, run->planned_count, generator);
    }
    if (rivals_are_close(&order.ensemble))
        text_printf(generator, " --multicanonical --every %d", THINNING);
    options_print_ensemble(&order.ensemble, generator);
    order_print_run(&order, generator);
    pipe_add_stage(pipe, "measure");
    progress_show(&run->job->progress, ensemble_label(&run->path.end).text,
                  run->foreseen ? run->spent / run->foreseen : 0);
}

static bool take_run(void *context, size_t index, Pipe *pipe)
{
    Integration *const run = context;
    QuadratureNode *const node = run->planned[index].node;
    const double configs = run->planned[index].configs;
    const bool is_trial = run->planned[index].is_trial;
    const RunOrder order = order_for(run, index);
    const Ensemble ensemble = order.ensemble;
    CLEANUP(sample_set_free) SampleSet set = {0};
    messages_collect(&run->messages, &pipe->messages);
    if (!order_take_rows(&order, pipe, &set))
        return false;
    CLEANUP(direct_free) Direct direct = direct_estimate(set.items, NULL, true);
    CLEANUP(binned_free) Binned columns = samples_bin(set.items);
    const Estimate mean = mean_difference(&run->path, &direct.quantities);
    if (!isfinite(mean.value + mean.error))
        return order_refuse(pipe, "the field does not move in this run");
    if (!is_trial && !direct.identities_hold)
        note_warning(run->job->notes,
                     "%s, on the path: the configurations do not follow the action",
                     ensemble_label(&ensemble).text);
    if (!is_trial)
        diagnostics_warn_unweighted(run->job->notes, set.items, false);
    Tally *const tally = &run->tally[node->tag];
    const Tally old = tally->is_trial ? (Tally){0} : *tally;
    *tally = (Tally){old.configs + configs, old.sum + configs * mean.value,
                     old.squares + pow(configs * mean.error, 2),
                     fmax(binned_tau(&columns, samples_find(set.items, "phibar")),
                          binned_tau(&columns, samples_find(set.items, "phi2"))),
                     is_trial};
    node->value = (Estimate){tally->sum / tally->configs, sqrt(tally->squares) / tally->configs};
    run->spent += design_cluster_work(
        &ensemble.theory,
        dearness(run, node) * (configs + (set.items->is_weighted ? LEARNING_CONFIGS : 0)));
    return true;
}

static void plan_run(Integration *run, QuadratureNode *node, double configs, bool is_trial)
{
    run->planned = grow(run->planned, run->planned_count, sizeof *run->planned);
    run->planned[run->planned_count++] = (PlannedRun){node, configs, is_trial};
}

static bool make_planned_runs(Integration *run)
{
    const bool ok = runner_run_batch(run->job->runner,
                                     &(PipeBatch){run->planned_count, make_pipe, take_run, run});
    run->runs += run->planned_count;
    run->planned_count = 0;
    return ok;
}

static bool place_nodes(Integration *run)
{
    do {
        for (QuadratureNode *node = run->rule.node; node < run->rule.node + run->rule.count; node++)
            if (isnan(node->value.value))
                plan_run(run, node, 200 * ceil(run->shortening * FIRST_CONFIGS / 200), true);
        if (!make_planned_runs(run))
            return false;
    } while (run->spent < run->job->budget / 2 &&
             quadrature_refine(&run->rule, TRUNCATION_SHARE * run->job->error));
    return true;
}

/* The noise that one configuration would leave in the integral. */
static double unit_noise(const Integration *run, const QuadratureNode *node)
{
    return fabs(node->weight) * node->value.error * sqrt(run->tally[node->tag].configs);
}

/* Neyman's allocation: each node's share of the configurations goes as its noise, over the root of
 * their cost. The totals are in plain configurations. */
static bool add_round(Integration *run)
{
    QuadratureNode *const first = run->rule.node + free_path_starts_free(&run->path),
                          *const end = run->rule.node + run->rule.count;
    double noise = 0, have = 0;
    for (const QuadratureNode *node = first; node < end; node++) {
        noise += unit_noise(run, node) * sqrt(dearness(run, node));
        have += run->tally[node->tag].is_trial
                    ? 0
                    : run->tally[node->tag].configs * dearness(run, node);
    }
    const double each = design_cluster_work(&run->path.end.theory, 1) -
                        design_cluster_work(&run->path.end.theory, 0);
    const double total = fmin(fmax(1.2 * have, pow(noise / (AIM * run->job->error), 2)),
                              have + fmax(0, run->job->budget - run->spent) / each);
    run->foreseen = run->spent + each * (total - have);
    for (QuadratureNode *node = first; node < end; node++) {
        const Tally tally = run->tally[node->tag];
        const double least =
            run->shortening * fmax(FEWEST_CONFIGS, fmin(MOST_CONFIGS, TAUS_PER_RUN * tally.tau));
        const double lacking = total * unit_noise(run, node) / sqrt(dearness(run, node)) / noise -
                               (tally.is_trial ? 0 : tally.configs);
        const int runs = tally.is_trial || lacking > least / 4
                             ? (int)ceil(fmax(least, lacking) / MOST_CONFIGS)
                             : 0;
        for (int i = 0; i < runs; i++)
            plan_run(run, node, 200 * ceil(fmax(least, lacking) / runs / 200), false);
    }
    return make_planned_runs(run);
}

/* The work of a trial run and a first run at each node. */
static double first_work(const Theory *theory, int nodes, double shortening)
{
    return nodes * (design_cluster_work(theory, shortening * FIRST_CONFIGS) +
                    design_cluster_work(theory, shortening * FEWEST_CONFIGS));
}

/* Returns the factor by which the runs must be shortened; nan, with the reason, if none will do. */
static double fit_to_budget(const FreeEnergyJob *job, const Ensemble *ensemble, int nodes)
{
    const Theory *const theory = &ensemble->theory;
    const double allowed = fmax(FREE_WORK, job->budget), fixed = first_work(theory, nodes, 0),
                 shortening = (allowed - fixed) / (first_work(theory, nodes, 1) - fixed);
    if (shortening >= SHORTEST_RUNS)
        return fmin(1, shortening);
    notes_add(job->notes, NOTE_ERROR,
              "%s: the shortest runs on this lattice need a --budget of at least %g",
              ensemble_label(ensemble).text,
              number_two_digits_up(first_work(theory, nodes, SHORTEST_RUNS)));
    return NAN;
}

static void integration_free(Integration **run)
{
    messages_show(&(*run)->messages);
    text_free(&(*run)->messages);
    free((*run)->planned);
    free(*run);
}

/* The fall of ln Z along a path. It adds its work to *spent. */
static bool integrate(const FreeEnergyJob *job, FreePath path, Estimate *fall, double *spent)
{
    CLEANUP(integration_free) Integration *run = allocate(1, sizeof *run);
    run->job = job;
    run->path = path;
    quadrature_start(&run->rule, path.first_change);
    if (isnan(run->shortening = fit_to_budget(job, &path.end, run->rule.count - 1)))
        return false;
    if (free_path_starts_free(&path))
        run->rule.node[0].value = (Estimate){free_path_first_difference(&path), 0};
    int rounds = 0;
    do {
        if (!place_nodes(run) || !add_round(run))
            return false;
        const Integral integral = quadrature_sum(&run->rule);
        *fall = (Estimate){integral.value, hypot(integral.noise, integral.truncation)};
    } while (fall->error > job->error && run->spent < 0.9 * job->budget && ++rounds < MOST_ROUNDS);
    *spent += run->spent;
    return true;
}

bool free_energy(const FreeEnergyJob *job, const Ensemble *ensemble, Estimate *log_z)
{
    if (!platform_has_memory(BYTES_PER_SITE * theory_volume(&ensemble->theory), "this lattice"))
        return false;
    if (site_potential(ensemble).degree == 2) {
        const double exact = free_log_z(ensemble);
        *log_z = (Estimate){exact, 1e-14 * (fabs(exact) + theory_volume(&ensemble->theory))};
        return true;
    }
    if (isnan(
            fit_to_budget(job, ensemble, FEWEST_NODES))) /* before the path, which takes time too */
        return false;
    FreePath last_leg;
    const int legs = 1 + free_path_last_leg(ensemble, &last_leg);
    const FreePath path = free_path_to(legs > 1 ? &last_leg.start : ensemble);
    FreeEnergyJob share = *job;
    share.error /= sqrt(legs);
    share.budget /= legs;
    *log_z = (Estimate){free_log_z(&path.start), 0};
    double spent = 0;
    for (int leg = 0; leg < legs; leg++, share.seed += SEEDS_OF_LEG) {
        Estimate fall;
        if (!integrate(&share, leg ? last_leg : path, &fall, &spent))
            return false;
        *log_z = (Estimate){log_z->value - fall.value, hypot(log_z->error, fall.error)};
    }
    if (job->spent)
        *job->spent += spent;
    else if (log_z->error > job->error)
        note_doubt(job->notes, DOUBT_PRECISION,
                   "%s: the error of log_z is %.2g; --budget %.2g should reach %g",
                   ensemble_label(ensemble).text, log_z->error,
                   1.5 * spent * pow(log_z->error / job->error, 2), job->error);
    return true;
}
