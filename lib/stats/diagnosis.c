#include "stats/diagnosis.h"

/* The chance of a false alarm in one test. It is small, since each of many columns is tested in
 * several ways. */
#define UNLIKELY 1e-5

enum { MIN_INDEPENDENT_ROWS = 50, MIN_TAUS_PER_CHAIN = 10 };

static bool is_too_short(const Binned *binned, double tau)
{
    const double rows = (double)binned->rows;
    const bool correlated = tau > 0.75; /* or else a chain may be a single row */
    return rows < 2 * tau * MIN_INDEPENDENT_ROWS ||
           (correlated && rows / binned->chains.count < MIN_TAUS_PER_CHAIN * tau);
}

Diagnosis diagnose(const Binned *binned, int feature)
{
    Diagnosis found = {binned_tau(binned, feature),
                       pareto_tail(binned_deviations(binned, feature), binned->bins),
                       .mixing = r_hat_mixing(binned, feature)};
    found.too_short = is_too_short(binned, found.tau);
    found.drifts = found.mixing.times.probability < UNLIKELY;
    found.chains_disagree = found.mixing.chains.probability < UNLIKELY;
    return found;
}
