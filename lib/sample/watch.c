#include "sample/watch.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "stats/autocorrelation.h"

enum { WATCHED_CHAINS = 32 };

Watch watch_create(const Sampler *sampler, size_t length)
{
    Watch watch = {.chains = sampler->chains < WATCHED_CHAINS ? sampler->chains : WATCHED_CHAINS,
                   length};
    meter_init(&watch.meter, &sampler->layout.lattice, sampler->path);
    watch.phibar = allocate((size_t)watch.chains * length, sizeof(double));
    watch.phi2 = allocate((size_t)watch.chains * length, sizeof(double));
    watch.phi3 = allocate((size_t)watch.chains * length, sizeof(double));
    watch.g_min = allocate((size_t)watch.chains * length, sizeof(double));
    return watch;
}

void watch_free(Watch *watch)
{
    meter_free(&watch->meter);
    free(watch->phibar);
    free(watch->phi2);
    free(watch->phi3);
    free(watch->g_min);
}

void watch_observe(Watch *watch, const Sampler *sampler, size_t time)
{
    for (int chain = 0; chain < watch->chains; chain++) {
        double values[OBSERVABLES];
        meter_measure(&watch->meter, &sampler->ensemble, sampler_frame(sampler, 0, chain)->field,
                      values);
        const size_t at = (size_t)chain * watch->length + time;
        watch->phibar[at] = values[PHIBAR];
        watch->phi2[at] = values[PHI2];
        watch->phi3[at] = values[PHI3];
        watch->g_min[at] = values[G_MIN];
    }
}

/* The median ignores a chain that jumped between wells. */
static double slowest_chi(const Watch *watch, double volume)
{
    const size_t half = watch->length / 2;
    double slowest[WATCHED_CHAINS];
    for (int chain = 0; chain < watch->chains; chain++) {
        const size_t first = (size_t)(chain + 1) * watch->length - half;
        slowest[chain] = fmax(volume * gsl_stats_variance(watch->phibar + first, 1, half),
                              gsl_stats_mean(watch->g_min + first, 1, half));
    }
    return gsl_stats_median(slowest, 1, (size_t)watch->chains);
}

static double slowest_tau(const Watch *watch, bool constrained)
{
    size_t ends[WATCHED_CHAINS];
    for (int chain = 0; chain < watch->chains; chain++)
        ends[chain] = (size_t)(chain + 1) * watch->length;
    const Chains chains = {watch->chains, ends};
    return fmax(autocorrelation_time(constrained ? watch->g_min : watch->phibar, &chains),
                autocorrelation_time(watch->phi2, &chains));
}

static double late_mean(const Watch *watch, const double *series)
{
    double sum = 0;
    for (int chain = 1; chain <= watch->chains; chain++)
        sum += gsl_stats_mean(series + (size_t)chain * watch->length - watch->length / 2, 1,
                              watch->length / 2);
    return sum / watch->chains;
}

Findings watch_conclude(Watch *watch, const Sampler *sampler)
{
    const double volume = (double)sampler->layout.lattice.sites;
    const size_t count = (size_t)watch->chains * watch->length;
    Findings findings = {.phibar = late_mean(watch, watch->phibar),
                         late_mean(watch, watch->phi2),
                         late_mean(watch, watch->phi3),
                         volume * gsl_stats_variance(watch->phibar, 1, count),
                         late_mean(watch, watch->g_min),
                         slowest_chi(watch, volume)};
    for (size_t i = 0; i < count; i++)
        watch->phibar[i] = fabs(watch->phibar[i]);
    findings.magnitude =
        (Estimate){gsl_stats_mean(watch->phibar, 1, count), gsl_stats_sd(watch->phibar, 1, count)};
    findings.tau = slowest_tau(watch, sampler->ensemble.constrained);
    return findings;
}
