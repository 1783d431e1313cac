/* Z⊥ on the ring of a broken field with several components. */
#pragma once

#include "potential/model/problem.h"

/* The ring's radius fluctuates because the longest Goldstone modes do. So fixing it changes their
 * propagator by a few per cent, however large the box is. This replaces the 1/Z⊥ of the minimum by
 * that of the propagator averaged over the ring's width. The weight is r exp(−V Ũ), under which the
 * Goldstone bosons' squared mass Ũ′/r has the mean 0. */
void ring_average_across(const Problem *problem, const Model *model, Local *minimum);
