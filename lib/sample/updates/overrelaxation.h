/* Over-relaxation with a Metropolis test: each site in turn is reflected about its mean, given its
 * neighbours. A little noise changes the energy, as in the mirror kernel of Thawornwattana, Dalquen
 * and Yang, Bayesian Analysis 13, 1037. The chains must be in the lanes. */
#pragma once

#include "sample/chains/sampler.h"

/* From the regression of φ on its neighbours, in the chains as they stand. */
Reflection overrelaxation_fit(const Sampler *sampler);

/* `sweep` tells apart those of one update. */
void overrelaxation_sweep(Block *block, Reflection reflection, int sweep);
