/* Errors of means along Markov chains, by summing the autocorrelation function. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A series holds one chain after another; chain i stops before ends[i]. */
typedef struct {
    int count;
    const size_t *ends;
} Chains;

size_t chains_total(const Chains *chains);

typedef struct {
    double variance; /* of the series' sum; nan if there is no telling */
    size_t window;   /* the largest lag summed */
} SumVariance;

/* `deviations` must sum to zero. Lags are added in pairs for as long as a pair is positive
 * (Geyer's initial positive sequence), which also holds for anticorrelated series, and the bias
 * from subtracting the mean is corrected as in Wolff's Γ method. */
SumVariance autocorrelation_sum(const double *deviations, const Chains *chains);

/* τ_int = ½ + Σ ρ(t) of a series, which is overwritten by its deviations. */
double autocorrelation_time(double *series, const Chains *chains);

/* Moving sums over `width` entries, so that the plain correlations of two smoothed series are
 * those of their means. `smoothed` needs room for total + count · (width − 1) entries, and that
 * number is returned. */
size_t autocorrelation_smooth(const double *deviations, const Chains *chains, size_t width,
                              double *smoothed);

double dot_product(const double *a, const double *b, size_t count);
