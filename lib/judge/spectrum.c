#include "judge/spectrum.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/label.h"

static size_t opposite(const Lattice *lattice, const int k[MAX_DIMENSIONS])
{
    size_t site = 0;
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const int extent = lattice->extent[axis];
        site = site * (size_t)extent + (size_t)((extent - k[axis]) % extent);
    }
    return site;
}

Spectrum spectrum_create(const Lattice *lattice)
{
    Spectrum spectrum = {*lattice, .site = allocate(lattice->sites, sizeof(size_t)),
                         allocate(2 * lattice->sites, sizeof(double))};
    int k[MAX_DIMENSIONS] = {0};
    for (size_t site = 0; site < lattice->sites; site++, lattice_advance(lattice, k))
        if (site <= opposite(lattice, k))
            spectrum.site[spectrum.modes++] = site;
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        spectrum.table[axis] = gsl_fft_complex_wavetable_alloc((size_t)lattice->extent[axis]);
        spectrum.work[axis] = gsl_fft_complex_workspace_alloc((size_t)lattice->extent[axis]);
    }
    return spectrum;
}

void spectrum_free(Spectrum *spectrum)
{
    for (int axis = 0; axis < spectrum->lattice.dimensions; axis++) {
        gsl_fft_complex_wavetable_free(spectrum->table[axis]);
        gsl_fft_complex_workspace_free(spectrum->work[axis]);
    }
    free(spectrum->site);
    free(spectrum->transform);
}

static void transform(Spectrum *spectrum, const double *field)
{
    const Lattice *const lattice = &spectrum->lattice;
    double *const z = spectrum->transform;
    for (size_t site = 0; site < lattice->sites; site++) {
        z[2 * site] = field[site];
        z[2 * site + 1] = 0;
    }
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t stride = lattice_stride(lattice, axis), extent = (size_t)lattice->extent[axis];
        for (size_t block = 0; block < lattice->sites; block += stride * extent)
            for (size_t first = block; first < block + stride; first++)
                gsl_fft_complex_forward(z + 2 * first, stride, extent, spectrum->table[axis],
                                        spectrum->work[axis]);
    }
}

void spectrum_measure(Spectrum *spectrum, int components, const double *field, float *power)
{
    const size_t sites = spectrum->lattice.sites;
    memset(power, 0, spectrum->modes * sizeof *power);
    for (size_t component = 0; component < (size_t)components; component++) {
        transform(spectrum, field + component * sites);
        for (size_t mode = 0; mode < spectrum->modes; mode++) {
            const double *const c = spectrum->transform + 2 * spectrum->site[mode];
            power[mode] += (float)((c[0] * c[0] + c[1] * c[1]) / (double)sites / components);
        }
    }
}

Label spectrum_mode_name(const Spectrum *spectrum, size_t mode)
{
    const Lattice *const lattice = &spectrum->lattice;
    Label name = {"propagator"};
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t used = strlen(name.text);
        snprintf(name.text + used, sizeof name.text - used, "_%zu",
                 spectrum->site[mode] / lattice_stride(lattice, axis) %
                     (size_t)lattice->extent[axis]);
    }
    return name;
}
