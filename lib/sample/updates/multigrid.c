/* Multigrid in place of HMC, on all but small lattices: sweeps of over-relaxation move the short
 * waves, and kernel/multigrid.simd.c the long ones. In cluster-gen a flood follows. Nothing needs a
 * step to be tuned, and no Metropolis test grows harder with the volume. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "sample/chains/thermalise.h"
#include "sample/updates/guide.h"
#include "sample/updates/updates.h"

enum { LARGEST_FACTOR = 7, SWEEPS = 2 /* in a round */ };

/* Blocks grow until their side squared is this many times d over the mean curvature. The visits of
 * a W-cycle then relax the longest waves as well. */
#define REACH 8.0

/* Beyond this, tuning HMC only to try over-relaxation against it costs more than it can gain.
 * Several components have no such trial. */
enum { MOST_SITES_FOR_TRIAL = 1024 };

#define LEAST_ACCEPTANCE 0.4

/* In units of a site's own width. A nearly Gaussian site needs more of it to change its energy. */
#define WEAK_NOISE 2.2
#define STRONG_NOISE 1.3

/* The coarse levels are for a light field at weak coupling, as near the continuum limit. */
#define MOST_CURVATURE 0.25
#define MOST_ANHARMONIC_CURVATURE 1.5

static int smallest_factor(int extent)
{
    for (int factor = 2; factor <= LARGEST_FACTOR && 2 * factor <= extent; factor++)
        if (extent % factor == 0)
            return factor;
    return 0;
}

static Levels plan_levels(Lattice lattice, double curvature)
{
    Levels levels = {.curvature = curvature};
    for (double side = 1;
         levels.count < MAX_LEVELS && lattice.dimensions > 1 && curvature < MOST_CURVATURE;
         levels.count++) {
        int *const factor = levels.factor[levels.count];
        for (int axis = 0; axis < lattice.dimensions; axis++) {
            if (!(factor[axis] = smallest_factor(lattice.extent[axis])))
                return levels;
            lattice.extent[axis] /= factor[axis];
        }
        side *= factor[0];
        if (side * side * curvature > REACH * lattice.dimensions)
            break;
    }
    return levels;
}

typedef struct {
    const Tuning *tuning;
    const Levels *levels;
    int round;
} Round;

/* A constraint takes a guide, which needs a reversible move. So the whole cycle is run either way
 * at random. */
static void cycle(Block *block, LocalMove *move, const void *context)
{
    const Round *const round = context;
    Random random[LANES], coin = random_at(&block->key, DRAW_LENGTH, 0, round->round);
    const bool backwards = block->ensemble->constrained && random_bits(&coin) & 1;
    for (int step = 0; step <= SWEEPS; step++)
        if (step == (backwards ? 0 : SWEEPS)) {
            block_seed_lanes(block, DRAW_COARSE, round->round, random);
            move->random = random;
            block->kernel->coarse_cycle(move, round->levels, backwards);
        } else {
            overrelaxation_sweep(block, move, round->tuning, (SWEEPS + 1) * round->round + step,
                                 backwards);
        }
}

/* One component after another moves as a scalar field, whose potential the others change from site
 * to site. The first has levels of its own, since the others may be Goldstone bosons. */
static void run_round(Block *block, const Tuning *tuning, int round, bool floods)
{
    const int components = block->layout->components;
    block_sum_squares(block, block->field, false);
    for (int component = 0; component < components; component++) {
        const int piece = round * components + component;
        const Levels *const levels = (const Levels *)tuning->tables + (component > 0);
        const Guide guide = {1 / sqrt((double)block->layout->lattice.sites * levels->curvature),
                             component > 0 ? 0 : tuning->own[MULTIGRID_FORCE]};
        block_add_square(block, component, -1);
        guide_run(block, component, guide, piece, cycle, &(Round){tuning, levels, piece});
        if (component + 1 < components)
            block_add_square(block, component, 1);
        if (floods)
            flood_run(block, tuning, component, piece);
    }
}

static void run_rounds(Block *block, const Tuning *tuning, bool floods)
{
    for (int round = 0; round < tuning->own[LOCAL_ROUNDS]; round++)
        run_round(block, tuning, round, floods);
    if (block->layout->components > 1)
        turn_field(block);
}

static void run_plain(Block *block, const Tuning *tuning)
{
    run_rounds(block, tuning, false);
}

static void run_with_clusters(Block *block, const Tuning *tuning)
{
    run_rounds(block, tuning, true);
}

static bool prepare(Sampler *sampler)
{
    const double *const own = sampler->tuning.own;
    if (!(update_overrelaxed.prepare(sampler) && update_flood.prepare(sampler) &&
          own[MULTIGRID_CURVATURE] > 0 && isfinite(own[MULTIGRID_FORCE]) &&
          (sampler->layout.components == 1 || own[MULTIGRID_TRANSVERSE] > 0)))
        return false;
    free(sampler->tuning.tables);
    Levels *const levels = sampler->tuning.tables = allocate(2, sizeof *levels);
    levels[0] = plan_levels(sampler->layout.lattice, own[MULTIGRID_CURVATURE]);
    levels[1] = plan_levels(sampler->layout.lattice, own[MULTIGRID_TRANSVERSE]);
    return true;
}

/* A slow mode is renewed by HMC in about √χ passes, and a round takes about as many as 30. */
static bool loses_to_hmc(const Thermalisation *state)
{
    const StageSummary *const summary = &state->summary;
    return summary->acceptance < LEAST_ACCEPTANCE ||
           (state->sampler->update == &update_multigrid &&
            2 * summary->tau > 6 + sqrt(summary->slowest_chi));
}

static bool adapt(Thermalisation *state)
{
    Sampler *const sampler = state->sampler;
    const StageSummary *const summary = &state->summary;
    const SitePotential *const V = &sampler->blocks->potential;
    double *const own = sampler->tuning.own;
    if (own[LOCAL_ROUNDS] && loses_to_hmc(state))
        return false;
    flood_adapt(state);
    overrelaxation_fit(sampler);
    /* Early on the mean curvature can be too low, but the slowest mode's is a bound on it. */
    const double least = sampler->ensemble.constrained
                             ? lattice_min_momentum_squared(&sampler->layout.lattice) / 16
                             : 1 / summary->slowest_chi;
    own[MULTIGRID_CURVATURE] =
        number_three_digits(fmax(observed_radial_mean(V, 2, summary->means), least));
    own[MULTIGRID_TRANSVERSE] = V->components > 1 ? own[MULTIGRID_CURVATURE] : NAN;
    if (V->components > 1 && !ensemble_is_isotropic(&sampler->ensemble))
        own[MULTIGRID_TRANSVERSE] =
            number_three_digits(fmax(observed_tangential_curvature(V, summary->means), least));
    own[MULTIGRID_FORCE] = sampler->ensemble.constrained
                               ? number_three_digits(observed_mean(V, 1, summary->means))
                               : 0;
    own[LOCAL_ROUNDS] = 1;
    own[REFLECTION_NOISE] = number_three_digits(
        own[REFLECTION_NOISE] *
        (own[MULTIGRID_CURVATURE] < MOST_CURVATURE ? WEAK_NOISE : STRONG_NOISE));
    return prepare(sampler);
}

static void finish(Thermalisation *state)
{
    state->sampler->tuning.own[LOCAL_ROUNDS] = rounds_to_decorrelate(1, state->summary.tau);
}

/* Under a bias HMC moves φ̄ further. */
static bool suits_lanes(const Sampler *sampler)
{
    const Lattice *const lattice = &sampler->ensemble.theory.lattice;
    return !sampler->keeps_hmc && !sampler->is_multicanonical &&
           layout_suits_local_moves(lattice, sampler->chains);
}

bool multigrid_suits_clusters(const Ensemble *ensemble)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const SitePotential V = site_potential(ensemble);
    return (lattice->sites > MOST_SITES_FOR_TRIAL || V.components > 1) &&
           site_barrier(&V, lattice->dimensions) < MOST_SITE_BARRIER;
}

static bool suits_with_clusters(const Sampler *sampler)
{
    return suits_lanes(sampler) && multigrid_suits_clusters(&sampler->ensemble);
}

/* A smaller lattice has Fourier acceleration. The curvature is judged with the variance of a site
 * in a light free field. */
static bool suits_plain(const Sampler *sampler)
{
    static const double site_variance[MAX_DIMENSIONS] = {NAN, 0.45, 0.25, 0.155};
    const Ensemble *const ensemble = &sampler->ensemble;
    const Lattice *const lattice = &ensemble->theory.lattice;
    const SitePotential V = site_potential(ensemble);
    const Powers noise = powers_of_gaussian(&V, 2, site_variance[lattice->dimensions - 1]);
    const double field = ensemble->constrained   ? ensemble->constraint
                         : ensemble->source != 0 ? site_classical_field(&V)
                                                 : 0;
    const double curvature =
        site_mean(&V, 2, &noise) + site_derivative(&V, 2, field) - site_derivative(&V, 2, 0);
    const Levels levels = plan_levels(*lattice, 0);
    return suits_lanes(sampler) && layout_is_large(lattice) && levels.count >= 2 &&
           fabs(curvature) < MOST_CURVATURE &&
           site_anharmonic_curvature(&V) < MOST_ANHARMONIC_CURVATURE;
}

#define MULTIGRID                                                                                  \
    KERNEL_IN_PART, .remark = "multigrid", .hides_step = true,                                     \
                    .keys = {"flood-seeds",         "overrelax-slope",     "overrelax-noise",      \
                             "multigrid-rounds",    "multigrid-curvature", "multigrid-force",      \
                             "multigrid-transverse"},                                              \
                    .prepare = prepare, .adapt = adapt, .finish = finish, .needs_lanes = true

const Update update_multigrid = {"hmc",
                                 run_plain,
                                 MULTIGRID,
                                 .most_forces = hmc_many_forces,
                                 .faster_tool = "cluster-gen",
                                 .suits = suits_plain};
const Update update_multigrid_cluster = {"cluster", run_with_clusters, MULTIGRID,
                                         .most_forces = hmc_few_forces,
                                         .suits = suits_with_clusters};
