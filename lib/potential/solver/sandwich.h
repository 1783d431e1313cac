/* The errors of a fit, from the noise that its equations really have. */
#pragma once

#include "potential/solver/truncation.h"

/* Sets a row of `directions` for each parameter. They are independent, and of one error each.
 * `prior` is the mixture's likeliest, and must determine the parameters. */
void sandwich_directions(const Equations *equations, int parameters, const Prior *prior,
                         const Mixture *mixture, double (*directions)[MAX_PARAMETERS]);
