#include "sample/chains/update.h"

#include "sample/updates/cluster.h"
#include "sample/updates/free_field.h"
#include "sample/updates/overrelaxation.h"
#include "sample/updates/pair.h"
#include "sample/updates/signs.h"

/* The barrier at one site from which the updates of the signs repay their time. */
#define SITE_BARRIER 1.0

enum { MIRROR_EVERY = 16, OVERRELAXED_ROUNDS = 2 };

static void run_hmc(Block *block, const Dynamics *dynamics)
{
    if (dynamics->free_field.waves && block->key.traj % dynamics->tuning.plain_every != 0)
        free_field_update(block, &dynamics->free_field);
    else
        hmc_update(block, &dynamics->tuning, dynamics->allowed_rise);
    if (block->bias->knots && block->key.traj % MIRROR_EVERY == 0) /* a bias cancels the source */
        signs_mirror(block);
}

static double many_forces(const Lattice *lattice)
{
    (void)lattice;
    return 4000;
}

const Update update_hmc = {"hmc",
                           run_hmc,
                           KERNEL_THROUGHOUT,
                           many_forces,
                           .may_use_fourier = true,
                           .faster_tool = "cluster-gen"};

static void run_pair(Block *block, const Dynamics *dynamics)
{
    pair_update(block, dynamics->tuning.step);
}

const Update update_pair = {"pair", run_pair, KERNEL_UNUSED, .acceptance = 0.45};

static void run_cluster(Block *block, const Dynamics *dynamics)
{
    const Tuning *const tuning = &dynamics->tuning;
    if (tuning->reflection.noise > 0) {
        for (int round = 0; round < OVERRELAXED_ROUNDS; round++) {
            overrelaxation_sweep(block, tuning->reflection, round);
            cluster_flood(block, tuning->flood_seeds, round);
        }
        return;
    }
    run_hmc(block, dynamics);
    if (tuning->flood_seeds)
        cluster_flood(block, tuning->flood_seeds, 0);
    else
        cluster_update(block);
}

double update_flooding_cost(const Ensemble *ensemble, const Tuning *tuning)
{
    enum { REST_OF_HMC = 10, SWEEP = 5, BOND = 4, FRAME = 10 };
    const double flood = BOND * (ensemble->theory.lattice.dimensions + (ensemble->source != 0));
    const double forces =
        tuning->length / (MEAN_STEP * tuning->step) * integrator_forces(tuning->integrator);
    return FRAME + (tuning->reflection.noise > 0 ? OVERRELAXED_ROUNDS * (SWEEP + flood)
                                                 : forces + REST_OF_HMC + flood);
}

/* Cluster flips move the slow modes, and leave to HMC only the size of the field. The
 * fourth-order step falls as the eighth root of the volume. */
static double few_forces(const Lattice *lattice)
{
    return 14 * sqrt(sqrt(sqrt((double)lattice->sites / 400 + 1)));
}

const Update update_cluster = {"cluster", run_cluster, KERNEL_IN_PART, few_forces,
                               .may_flood = true};

static void run_geometric(Block *block, const Dynamics *dynamics)
{
    run_hmc(block, dynamics);
    signs_exchange(block);
    signs_turn(block);
}

const Update update_geometric = {"geometric", run_geometric, KERNEL_IN_PART,
                                 .most_forces = few_forces};

const Update *update_suited_to(const Ensemble *ensemble)
{
    /* With its neighbours at 0, a site's action is −a φ² + b φ⁴. */
    const SitePolynomial force = action_own_force(ensemble);
    const double a = force.of_power[1] / 2, b = -force.of_power[3] / 4;
    return ensemble->constrained && a > 0 && a * a / (4 * b) > SITE_BARRIER ? &update_geometric
                                                                            : &update_hmc;
}
