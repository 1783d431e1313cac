#include "lattice/observables.h"

#include <stdlib.h>

#include "base/memory.h"

SumSites SIMD_VARIANTS(, sum_sites);

const char *observable_name(Observable observable)
{
    static const char *const names[OBSERVABLES] = {"phibar", "phi2",  "phi3",       "phi4",
                                                   "action", "g_min", "g_min_cross"};
    return names[observable];
}

const char *cluster_estimator_name(ClusterEstimator estimator)
{
    static const char *const names[CLUSTER_ESTIMATORS] = {
        CLUSTER_PREFIX "phibar2", CLUSTER_PREFIX "phibar4", CLUSTER_PREFIX "phibar6",
        CLUSTER_PREFIX "g_min"};
    return names[estimator];
}

void meter_init(Meter *meter, const Ensemble *ensemble, SimdPath path)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    SumSites *const variants[SIMD_PATHS] = {SIMD_VARIANTS(, sum_sites)};
    const size_t extent = (size_t)lattice_longest_extent(lattice);
    const size_t pitch = (extent / LANES + 1) * LANES, axes = (size_t)lattice->dimensions;
    *meter = (Meter){.lattice = *lattice,
                     .potential = site_potential(ensemble),
                     .sum_sites = variants[path],
                     .sums = {.slices = allocate_aligned(axes * pitch, sizeof(double)),
                              .slices3 = allocate_aligned(axes * pitch, sizeof(double)),
                              .pitch = pitch},
                     .phasors = allocate(extent, sizeof(Phasor))};
    for (int x = 0; x < (int)extent; x++)
        meter->phasors[x] = lattice_phasor(x, (int)extent);
}

void meter_free(Meter *meter)
{
    free(meter->sums.slices);
    free(meter->sums.slices3);
    free(meter->phasors);
    *meter = (Meter){0};
}

/* Writes where the slices of each longest axis start, and returns how many there are. */
static int longest_axes(const Meter *meter, size_t start[MAX_DIMENSIONS])
{
    const int longest = lattice_longest_extent(&meter->lattice);
    int count = 0;
    for (int axis = 0; axis < meter->lattice.dimensions; axis++)
        if (meter->lattice.extent[axis] == longest)
            start[count++] = (size_t)axis * meter->sums.pitch;
    return count;
}

static void measure_mode(const Meter *meter, int mode, double *power, double *cross)
{
    size_t start[MAX_DIMENSIONS];
    const int axes = longest_axes(meter, start), extent = lattice_longest_extent(&meter->lattice);
    const double weight = 1 / (axes * (double)meter->lattice.sites);
    *power = *cross = 0;
    for (int axis = 0; axis < axes; axis++) {
        const double *const phi = meter->sums.slices + start[axis];
        const double *const phi3 = meter->sums.slices3 + start[axis];
        double re = 0, im = 0, re3 = 0, im3 = 0;
        for (int x = 0, phase = 0; x < extent; x++) {
            re += meter->phasors[phase].cosine * phi[x];
            im += meter->phasors[phase].sine * phi[x];
            re3 += meter->phasors[phase].cosine * phi3[x];
            im3 += meter->phasors[phase].sine * phi3[x];
            phase = periodic(phase + mode, extent);
        }
        *power += weight * (re * re + im * im);
        *cross += weight * (re * re3 + im * im3);
    }
}

void meter_measure(Meter *meter, const double *field, double values[OBSERVABLES])
{
    const double volume = (double)meter->lattice.sites;
    meter->sum_sites(&meter->lattice, field, &meter->sums);
    for (int power = 0; power < QUARTIC; power++)
        values[PHIBAR + power] = meter->sums.power[power] / volume;
    values[ACTION] =
        meter->sums.gradient / (2 * volume) + observed_site_action(&meter->potential, values);
    measure_mode(meter, 1, &values[G_MIN], &values[G_MIN_CROSS]);
}

void meter_correlator(const Meter *meter, double *correlator)
{
    size_t start[MAX_DIMENSIONS];
    const int axes = longest_axes(meter, start), extent = lattice_longest_extent(&meter->lattice);
    for (int t = 0; t <= extent / 2; t++) {
        double sum = 0;
        for (int axis = 0; axis < axes; axis++) {
            const double *const phi = meter->sums.slices + start[axis];
            for (int s = 0; s < extent; s++)
                sum += phi[s] * phi[periodic(s + t, extent)];
        }
        correlator[t] = sum / (axes * (double)meter->lattice.sites);
    }
}

void meter_propagator(const Meter *meter, double *propagator)
{
    double cross;
    for (int mode = 0; mode <= lattice_longest_extent(&meter->lattice) / 2; mode++)
        measure_mode(meter, mode, &propagator[mode], &cross);
}
