/* The warnings and remarks about a fit and its results. */
#pragma once

#include "potential/methods/methods.h"

void warn_of_fit(const FitJob *job, const Analysis *analysis, const Fit *fit);
void explain_results(const FitJob *job, const Analysis *analysis, const Request *request,
                     const Readout *out);

/* Says why there is no fit, and returns false. */
bool explain_failure(const FitJob *job, const Problem *problem);

/* Of a row at φ̄ = 0; the barrier is nan unless it is the constraint potential's. */
void explain_centre(const FitJob *job, const Problem *problem, Estimate U2, Estimate barrier);
