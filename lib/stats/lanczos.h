/* The lowest energy in a correlator, by two steps of the Lanczos method (Wagman, arXiv:2406.20009).
 */
#pragma once

#include "base/estimate.h"

enum { LANCZOS_WINDOWS = 3 };

/* The logarithm of the factor by which the correlator falls over each of three equal windows of
 * distance, one after the other. The third may be nan. */
typedef struct {
    Estimate decay[LANCZOS_WINDOWS];
    double correlation[LANCZOS_WINDOWS][LANCZOS_WINDOWS];
} Decays;

/* The decay of the lowest level over one window. `least_gap` is how much more the next level is
 * known to decay, which may be 0. */
Estimate lanczos_lowest(const Decays *decays, double least_gap);
