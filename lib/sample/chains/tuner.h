/* The rules by which thermalisation sets the start, the step and the length of a trajectory. */
#pragma once

#include "sample/chains/sampler.h"

typedef struct {
    const char *start;               /* "cold", "hot" or a number */
    uint64_t trajectories;           /* or AUTOMATIC */
    double step, length, acceptance; /* nan where it is left to tune or choose */
    int integrator;                  /* or -1 */
    bool no_trial, quiet;
} Schedule;

#define AUTOMATIC UINT64_MAX

/* Whoever sets any of HMC's parameters wants HMC. */
bool schedule_keeps_hmc(const Schedule *schedule);

void start_chains(Sampler *sampler, const char *start);
Tuning tuner_first_guess(const Sampler *sampler, const Schedule *schedule);

/* After trajectory number `done`, given its Metropolis tests. */
void tuner_steer_step(Sampler *sampler, const Schedule *schedule, ChainRecord record,
                      uint64_t done);

/* Given the variance of the slowest mode. */
void tuner_choose_length(Sampler *sampler, double chi);

/* Under a bias φ̄ changes as the walls between the phases move, which long trajectories do best. */
void tuner_lengthen_for_walls(Sampler *sampler);
