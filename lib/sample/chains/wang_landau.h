/* Learns a bias as Wang and Landau do (Phys. Rev. Lett. 86, 2050): every visit lowers it where the
 * chain is. The gain halves whenever the chains have made enough round trips between them. */
#pragma once

#include <stdint.h>

#include "base/estimate.h"
#include "sample/kernel/bias.h"

typedef struct {
    Bias *bias;
    double gain;                  /* of one visit */
    uint64_t visits, round_trips; /* in this stage */
    double sum[MAX_KNOTS];        /* of the heights over its visits */
    bool converged;
} Learner;

/* Visits after which learning gives up. */
#define MAX_VISITS UINT64_C(8000000)

/* Starts a bias that leaves the ensemble as it is, given the mean and spread of |φ̄| there. */
Learner learner_start(Bias *bias, double tilt, Spread magnitude, int chains);

/* Takes each chain's φ̄, and the round trips completed since the last call. */
void learner_visit(Learner *learner, const double *phibar, int chains, uint64_t round_trips);

/* Leaves the bias at its mean over the last stage, with a least value of 0, and few digits. */
void learner_finish(Learner *learner);
