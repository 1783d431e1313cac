/* Short runs place the nodes and measure their noise. Runs of the lengths that this calls for then
 * give the result, so that no mean is kept for having had a small error by chance. */
#include "drive/free_energy.h"

#include <inttypes.h>

#include "analysis/diagnostics.h"
#include "analysis/direct.h"
#include "base/memory.h"
#include "base/number.h"
#include "drive/auto/design.h"
#include "drive/free_path.h"
#include "drive/piped_rows.h"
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

/* The runs at one node. */
typedef struct {
    double configs, sum, squares; /* the last two of configs × mean, and of (configs × error)² */
    double tau;
    bool is_trial; /* it has only a short run, which later ones replace */
} Tally;

typedef struct {
    const FreeEnergyJob *job;
    FreePath path;
    Quadrature rule;
    Tally tally[MAX_QUADRATURE_NODES]; /* by tag */
    uint64_t runs;
    double spent, foreseen; /* in work, as auto-ep counts it */
} Integration;

/* It is linear in three of the quantities, and so are its deviations. They replace the action's. */
static Estimate mean_difference(const FreePath *path, Binned *q)
{
    for (size_t bin = 0; bin < q->bins; bin++)
        binned_deviations(q, ACTION)[bin] =
            free_path_difference(path, binned_deviations(q, PHIBAR)[bin],
                                 binned_deviations(q, PHI2)[bin], binned_deviations(q, PHI4)[bin]);
    q->mean[ACTION] = free_path_difference(path, q->mean[PHIBAR], q->mean[PHI2], q->mean[PHI4]);
    return binned_mean(q, ACTION);
}

static Text command_for(Integration *run, const Ensemble *ensemble, uint64_t configs)
{
    const Theory *const theory = &ensemble->theory;
    Text command = {0};
    if (run->job->generator)
        text_printf(&command, "%s", run->job->generator);
    else
        text_printf(&command, "cluster-gen -q --chains %d", design_chains(theory));
    text_printf(&command,
                " --size %s --m2 %s --lambda %s --source %s -n %" PRIu64 " --seed %" PRIu64
                " | measure",
                lattice_name(&theory->lattice).text, number_name(theory->m2).text,
                number_name(theory->lambda).text, number_name(ensemble->source).text, configs,
                design_seed(run->job->seed, run->runs++));
    return command;
}

static bool add_run(Integration *run, QuadratureNode *node, double configs, bool is_trial)
{
    const Ensemble ensemble = free_path_at(&run->path, node->t);
    progress_show(&run->job->progress, ensemble_label(&run->path.end).text,
                  run->foreseen ? run->spent / run->foreseen : 0);
    CLEANUP(text_free) Text command = command_for(run, &ensemble, (uint64_t)configs);
    CLEANUP(sample_set_free) SampleSet set;
    if (!piped_rows_read(command.data, &set))
        return false;
    CLEANUP(direct_free) Direct direct = direct_estimate(set.items, NULL, true);
    CLEANUP(binned_free) Binned columns = samples_bin(set.items);
    const Estimate mean = mean_difference(&run->path, &direct.quantities);
    if (!isfinite(mean.value + mean.error))
        return fail("the field does not move in %s", command.data);
    if (!is_trial && !direct.identities_hold)
        note_warning(run->job->notes,
                     "%s, on the path: the configurations do not follow the action",
                     ensemble_label(&ensemble).text);
    if (!is_trial)
        diagnostics_warn(run->job->notes, set.items, &columns, false);
    Tally *const tally = &run->tally[node->tag];
    const Tally old = tally->is_trial ? (Tally){0} : *tally;
    *tally = (Tally){old.configs + configs, old.sum + configs * mean.value,
                     old.squares + pow(configs * mean.error, 2),
                     fmax(binned_tau(&columns, samples_find(set.items, "phibar")),
                          binned_tau(&columns, samples_find(set.items, "phi2"))),
                     is_trial};
    node->value = (Estimate){tally->sum / tally->configs, sqrt(tally->squares) / tally->configs};
    run->spent += design_cluster_work(&ensemble.theory, configs);
    return true;
}

static bool place_nodes(Integration *run)
{
    do {
        for (QuadratureNode *node = run->rule.node; node < run->rule.node + run->rule.count; node++)
            if (isnan(node->value.value) && !add_run(run, node, FIRST_CONFIGS, true))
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

/* Neyman's allocation: each node's share of the configurations goes as its noise. */
static bool add_round(Integration *run)
{
    QuadratureNode *const first = run->rule.node + 1, *const end = run->rule.node + run->rule.count;
    double noise = 0, have = 0;
    for (const QuadratureNode *node = first; node < end; node++) {
        noise += unit_noise(run, node);
        have += run->tally[node->tag].is_trial ? 0 : run->tally[node->tag].configs;
    }
    const double each = design_cluster_work(&run->path.end.theory, 1) -
                        design_cluster_work(&run->path.end.theory, 0);
    const double total = fmin(fmax(1.2 * have, pow(noise / (AIM * run->job->error), 2)),
                              have + fmax(0, run->job->budget - run->spent) / each);
    run->foreseen = run->spent + each * (total - have);
    for (QuadratureNode *node = first; node < end; node++) {
        const Tally tally = run->tally[node->tag];
        const double least = fmax(FEWEST_CONFIGS, fmin(MOST_CONFIGS, TAUS_PER_RUN * tally.tau));
        const double lacking =
            total * unit_noise(run, node) / noise - (tally.is_trial ? 0 : tally.configs);
        const int runs = tally.is_trial || lacking > least / 4
                             ? (int)ceil(fmax(least, lacking) / MOST_CONFIGS)
                             : 0;
        for (int i = 0; i < runs; i++)
            if (!add_run(run, node, 200 * ceil(fmax(least, lacking) / runs / 200), false))
                return false;
    }
    return true;
}

bool free_energy(const FreeEnergyJob *job, const Ensemble *ensemble, Estimate *log_z)
{
    if (ensemble->theory.lambda == 0) {
        const double exact = free_log_z(ensemble);
        *log_z = (Estimate){exact, 1e-14 * (fabs(exact) + theory_volume(&ensemble->theory))};
        return true;
    }
    SCOPED Integration *run = allocate(1, sizeof *run);
    run->job = job;
    run->path = free_path_to(ensemble);
    quadrature_start(&run->rule, run->path.first_change);
    run->rule.node[0].value = (Estimate){free_path_first_difference(&run->path), 0};
    int rounds = 0;
    do {
        if (!place_nodes(run) || !add_round(run))
            return false;
        const Integral integral = quadrature_sum(&run->rule);
        *log_z = (Estimate){free_log_z(&run->path.start) - integral.value,
                            hypot(integral.noise, integral.truncation)};
    } while (log_z->error > job->error && run->spent < 0.9 * job->budget && ++rounds < MOST_ROUNDS);
    if (log_z->error > job->error)
        note_warning(job->notes, "%s: the error of log_z is %.2g; --budget %.2g should reach %g",
                     ensemble_label(ensemble).text, log_z->error,
                     1.5 * run->spent * pow(log_z->error / job->error, 2), job->error);
    return true;
}
