/* All the updates. The file of each says what it does. */
#pragma once

#include "sample/chains/update.h"

/* Those that a tool can ask for. */
extern const Update update_hmc, update_cluster, update_pair, update_geometric;

/* Their variants. */
extern const Update update_fourier, update_flood, update_overrelaxed;

/* HMC, or at fixed φ̄ the geometric update where that pays. */
const Update *update_suited_to(const Ensemble *ensemble);

/* The parts that updates take from each other. */
void hmc_run(Block *block, const Tuning *tuning);
double hmc_many_forces(const Lattice *lattice);
double hmc_few_forces(const Lattice *lattice);

enum { FLOOD_SEEDS }; /* the first of the own parameters of an update that floods */
void flood_run(Block *block, const Tuning *tuning, int round);
void flood_adapt(Thermalisation *state);
