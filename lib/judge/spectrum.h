/* |φ̃(k)|²/V of one configuration at every momentum, whose mean is the propagator. */
#pragma once

#include <gsl/gsl_fft_complex.h>

#include "lattice/ensemble.h"
#include "lattice/label.h"

typedef struct {
    Lattice lattice;
    size_t modes, *site; /* one of each pair k and −k, as the site with its wave numbers */
    double *transform;
    gsl_fft_complex_wavetable *table[MAX_DIMENSIONS];
    gsl_fft_complex_workspace *work[MAX_DIMENSIONS];
} Spectrum;

Spectrum spectrum_create(const Lattice *lattice);
void spectrum_free(Spectrum *spectrum);

void spectrum_measure(Spectrum *spectrum, int components, const double *field, float *power);

/* "propagator_0_3" for the wave numbers 0 and 3. */
Label spectrum_mode_name(const Spectrum *spectrum, size_t mode);
