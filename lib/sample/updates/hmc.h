/* Hybrid Monte Carlo, with the zero mode projected out if the ensemble is constrained. */
#pragma once

#include "sample/kernel/block.h"

typedef enum { LEAPFROG, TWO_STAGE, THREE_STAGE, FOURTH_ORDER } Integrator;
#define INTEGRATOR_NAMES "leapfrog|two-stage|three-stage|fourth-order"

enum { MAX_STEPS = 100000 };
#define MEAN_STEP 0.9 /* of the largest */

/* What thermalisation tunes and then freezes. The pair update has only a step. */
typedef struct {
    Integrator integrator;
    double step;           /* the largest; each trajectory draws its own */
    double length;         /* the mean */
    uint64_t plain_every;  /* with Fourier acceleration, one trajectory in so many is plain HMC */
    int flood_seeds;       /* 0 if clusters are labelled instead */
    Reflection reflection; /* over-relaxation replaces HMC if it has noise */
} Tuning;

const char *integrator_name(Integrator integrator);
int integrator_forces(Integrator integrator);

/* The state of the molecular dynamics. The momentum is (field − before)/drift. Under a
 * constraint, the true fields are those less their shifts. */
typedef struct {
    double *field, *before;
    double drift[LANES], shift[LANES], shift_before[LANES];
    double phibar[LANES], phibar_before[LANES]; /* under a bias */
} PhasePoint;

/* Draws momenta and makes the first drift from the block's field, which stays as it is.
 * Writes each chain's kinetic energy. */
PhasePoint hmc_begin(const Block *block, Integrator integrator, const double step[LANES],
                     double kinetic[LANES]);

void hmc_reverse(PhasePoint *point);

/* Completes `steps` steps. */
void hmc_integrate(const Block *block, Integrator integrator, const double step[LANES], int steps,
                   PhasePoint *point);

void hmc_energy(const Block *block, const PhasePoint *point, double kinetic[LANES],
                double action[LANES]);

/* One trajectory and its Metropolis test, which lets a rise in H of up to `allowed_rise` pass. */
void hmc_update(Block *block, const Tuning *tuning, double allowed_rise);

/* Counts a Metropolis test, given exp(−ΔH). */
void chain_record_add(ChainRecord *record, bool accepted, double boltzmann);
