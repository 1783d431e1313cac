/* A slow mode of small amplitude hides in the noise of the autocorrelation function, but it stands
 * out in the power spectrum, as a peak at the lowest frequencies. */
#pragma once

#include <stddef.h>

typedef struct {
    double factor; /* by which such a mode raises the variance of the series' sum */
    double tau;    /* of the mode, as a share of the series' length; 0 unless a mode is likely */
} SlowMode;

/* `batches` are the sums of a series over equal stretches. Without a slow mode their total has
 * this `variance`, and their first `waves` cosine waves have the spectrum of white noise. */
SlowMode slow_mode_find(const double *batches, size_t count, double variance, int waves);
