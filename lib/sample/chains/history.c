#include "sample/chains/history.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "stats/autocorrelation.h"

enum { RECORDED_CHAINS = 32 };

History history_create(const Sampler *sampler, size_t length)
{
    History history = {
        .chains = sampler->chains < RECORDED_CHAINS ? sampler->chains : RECORDED_CHAINS, length};
    meter_init(&history.meter, &sampler->ensemble, sampler->path);
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        history.series[observable] = allocate((size_t)history.chains * length, sizeof(double));
    return history;
}

void history_free(History *history)
{
    meter_free(&history->meter);
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        free(history->series[observable]);
}

void history_record(History *history, const Sampler *sampler, size_t time)
{
    for (int chain = 0; chain < history->chains; chain++) {
        double values[OBSERVABLES] = {0};
        meter_measure(&history->meter, sampler_frame(sampler, 0, chain)->field, values);
        for (Observable observable = 0; observable < OBSERVABLES; observable++)
            history->series[observable][(size_t)chain * history->length + time] =
                values[observable];
    }
}

/* The direction of several components turns freely, and so is no slow mode. */
static double *sizes(const History *history)
{
    return history->series[observable_of_size(history->meter.potential.components)];
}

/* The median ignores a chain that jumped between wells. */
static double slowest_chi(const History *history, double volume)
{
    const size_t half = history->length / 2;
    double slowest[RECORDED_CHAINS];
    for (int chain = 0; chain < history->chains; chain++) {
        const size_t first = (size_t)(chain + 1) * history->length - half;
        slowest[chain] = fmax(volume * gsl_stats_variance(sizes(history) + first, 1, half),
                              gsl_stats_mean(history->series[G_MIN] + first, 1, half));
        slowest[chain] = fmax(slowest[chain],
                              gsl_stats_mean(history->series[G_MIN_TANGENTIAL] + first, 1, half));
    }
    return gsl_stats_median(slowest, 1, (size_t)history->chains);
}

static double slowest_tau(const History *history, bool constrained)
{
    size_t ends[RECORDED_CHAINS];
    for (int chain = 0; chain < history->chains; chain++)
        ends[chain] = (size_t)(chain + 1) * history->length;
    const Chains chains = {history->chains, ends};
    return fmax(
        autocorrelation_time(constrained ? history->series[G_MIN] : sizes(history), &chains),
        autocorrelation_time(history->series[PHI2], &chains));
}

static double late_mean(const History *history, const double *series)
{
    double sum = 0;
    for (int chain = 1; chain <= history->chains; chain++)
        sum += gsl_stats_mean(series + (size_t)chain * history->length - history->length / 2, 1,
                              history->length / 2);
    return sum / history->chains;
}

StageSummary history_summarise(History *history, const Sampler *sampler)
{
    const double volume = (double)sampler->layout.lattice.sites;
    const size_t count = (size_t)history->chains * history->length;
    StageSummary summary = {.chi = volume * gsl_stats_variance(history->series[PHIBAR], 1, count),
                            .slowest_chi = slowest_chi(history, volume)};
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        summary.means[observable] = late_mean(history, history->series[observable]);
    for (size_t i = 0; i < count; i++)
        sizes(history)[i] = fabs(sizes(history)[i]);
    summary.magnitude =
        (Spread){gsl_stats_mean(sizes(history), 1, count), gsl_stats_sd(sizes(history), 1, count)};
    summary.tau = slowest_tau(history, sampler->ensemble.constrained);
    return summary;
}
