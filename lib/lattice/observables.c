#include "lattice/observables.h"

#include <stdio.h>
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

ColumnName axis_column_name(const char *prefix, int axis, int index)
{
    ColumnName name;
    if (axis == LONGEST_AXES)
        snprintf(name.text, sizeof name.text, "%s%d", prefix, index);
    else
        snprintf(name.text, sizeof name.text, "%saxis%d_%d", prefix, axis + 1, index);
    return name;
}

int axis_extent(const Lattice *lattice, int axis)
{
    return axis == LONGEST_AXES ? lattice_longest_extent(lattice) : lattice->extent[axis];
}

static Phasor *phasors_along(int extent)
{
    Phasor *const phasors = allocate((size_t)extent, sizeof *phasors);
    for (int x = 0; x < extent; x++)
        phasors[x] = lattice_phasor(x, extent);
    return phasors;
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
                     .phasors = phasors_along((int)extent)};
}

void meter_free(Meter *meter)
{
    free(meter->sums.slices);
    free(meter->sums.slices3);
    free(meter->phasors);
    *meter = (Meter){0};
}

/* Writes where the slices of each chosen axis start, and returns how many there are. */
static int find_slices(const Meter *meter, int chosen, size_t start[MAX_DIMENSIONS])
{
    const int longest = lattice_longest_extent(&meter->lattice);
    int count = 0;
    for (int axis = 0; axis < meter->lattice.dimensions; axis++)
        if (chosen == LONGEST_AXES ? meter->lattice.extent[axis] == longest : axis == chosen)
            start[count++] = (size_t)axis * meter->sums.pitch;
    return count;
}

static void measure_mode(const Meter *meter, int chosen, const Phasor *phasors, int mode,
                         double *power, double *cross)
{
    size_t start[MAX_DIMENSIONS];
    const int axes = find_slices(meter, chosen, start),
              extent = axis_extent(&meter->lattice, chosen);
    const double weight = 1 / (axes * (double)meter->lattice.sites);
    *power = *cross = 0;
    for (int axis = 0; axis < axes; axis++) {
        const double *const phi = meter->sums.slices + start[axis];
        const double *const phi3 = meter->sums.slices3 + start[axis];
        double re = 0, im = 0, re3 = 0, im3 = 0;
        for (int x = 0, phase = 0; x < extent; x++) {
            re += phasors[phase].cosine * phi[x];
            im += phasors[phase].sine * phi[x];
            re3 += phasors[phase].cosine * phi3[x];
            im3 += phasors[phase].sine * phi3[x];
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
    measure_mode(meter, LONGEST_AXES, meter->phasors, 1, &values[G_MIN], &values[G_MIN_CROSS]);
}

void meter_correlator(const Meter *meter, int chosen, double *correlator)
{
    size_t start[MAX_DIMENSIONS];
    const int axes = find_slices(meter, chosen, start),
              extent = axis_extent(&meter->lattice, chosen);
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

void meter_propagator(const Meter *meter, int chosen, double *propagator)
{
    const int extent = axis_extent(&meter->lattice, chosen);
    const bool is_short = extent < lattice_longest_extent(&meter->lattice);
    SCOPED Phasor *own = is_short ? phasors_along(extent) : NULL;
    double cross;
    for (int mode = 0; mode <= extent / 2; mode++)
        measure_mode(meter, chosen, own ? own : meter->phasors, mode, &propagator[mode], &cross);
}
