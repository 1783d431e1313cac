/* Whether all parts of a run sample one distribution: the rank-normalised split R-hat of Vehtari,
 * Gelman, Simpson, Carpenter and Bürkner (arXiv:1903.08008). */
#pragma once

#include "stats/binned.h"

/* R-hat exceeds 1 by chance too, the more the shorter the parts are, so it comes with the
 * probability of that, given the autocorrelation within them. */
typedef struct {
    double r_hat, probability;
} Agreement;

typedef struct {
    Agreement chains; /* between the halves of all chains */
    Agreement times;  /* between stretches of time, each over all chains */
} Mixing;

/* Each is the worse of the values' ranks, which compare locations, and the folded values' ranks,
 * which compare scales. */
Mixing r_hat_mixing(const Binned *binned, int feature);
