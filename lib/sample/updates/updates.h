/* All the updates. The file of each says what it does. */
#pragma once

#include "sample/chains/update.h"

/* Those that a tool can ask for. */
extern const Update update_hmc, update_cluster, update_pair, update_geometric;

/* Their variants. */
extern const Update update_fourier, update_flood, update_overrelaxed, update_multigrid,
    update_multigrid_cluster, update_spins;

/* HMC, or at fixed φ̄ the geometric update where that pays. */
const Update *update_suited_to(const Ensemble *ensemble);

/* Whether cluster-gen, with its usual options, takes multigrid, and so thermalises sooner. */
bool multigrid_suits_clusters(const Ensemble *ensemble);

/* The parts that updates take from each other. */
enum { MIRROR_EVERY = 16 }; /* trajectories of HMC, under a bias */
void hmc_run(Block *block, const Tuning *tuning);
void turn_field(Block *block);
double hmc_many_forces(const Lattice *lattice);
double hmc_few_forces(const Lattice *lattice);

/* Above this barrier at one site, a reflection hardly changes the size of its field. */
#define MOST_SITE_BARRIER 2.0

/* The own parameters of the updates with local moves, as far as each has them. */
enum {
    FLOOD_SEEDS,
    REFLECTION_SLOPE,
    REFLECTION_NOISE,
    LOCAL_ROUNDS, /* of sweeps and a flood, in one update */
    MULTIGRID_CURVATURE,
    MULTIGRID_FORCE,
    MULTIGRID_TRANSVERSE
};
void flood_run(Block *block, const Tuning *tuning, int component, int piece);
bool flood_adapt(Thermalisation *state);
void overrelaxation_sweep(Block *block, LocalMove *move, const Tuning *tuning, int piece,
                          bool backwards);
void overrelaxation_fit(Sampler *sampler);

/* Frames are dear to measure, so an update has enough rounds to make them nearly independent. This
 * gives their number, from the τ of updates that had `rounds`. */
enum { MOST_ROUNDS = 8 };
double rounds_to_decorrelate(double rounds, double tau);
