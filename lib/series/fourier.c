#include "series/fourier.h"

#include <gsl/gsl_fft_complex.h>

#include "base/memory.h"

static void transform_axis(const Lattice *lattice, int axis, double complex *values)
{
    const size_t extent = (size_t)lattice->extent[axis], stride = lattice_stride(lattice, axis);
    gsl_fft_complex_wavetable *const table = gsl_fft_complex_wavetable_alloc(extent);
    gsl_fft_complex_workspace *const work = gsl_fft_complex_workspace_alloc(extent);
    SCOPED double complex *line = allocate(extent, sizeof *line); /* contiguous, for the cache */
    for (size_t index = 0; index < lattice->sites / extent; index++) {
        double complex *const first = values + index / stride * stride * extent + index % stride;
        for (size_t i = 0; i < extent; i++)
            line[i] = first[i * stride];
        gsl_fft_complex_backward((double *)line, 1, extent, table, work);
        for (size_t i = 0; i < extent; i++)
            first[i * stride] = line[i];
    }
    gsl_fft_complex_workspace_free(work);
    gsl_fft_complex_wavetable_free(table);
}

void fourier_transform(const Lattice *lattice, double complex *values)
{
    for (int axis = 0; axis < lattice->dimensions; axis++)
        transform_axis(lattice, axis, values);
}
