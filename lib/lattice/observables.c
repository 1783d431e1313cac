#include "lattice/observables.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

SumSites SIMD_VARIANTS(, sum_sites);

const char *observable_name(Observable observable)
{
    static const char *const names[OBSERVABLES] = {"phibar",      "phi2",        "phi3",   "phi4",
                                                   "phi5",        "phi6",        "action", "g_min",
                                                   "g_min_cross", "g_min_cross5"};
    return names[observable];
}

bool observable_is_needed(Observable observable, int degree)
{
    return degree > QUARTIC ||
           (observable != PHI5 && observable != PHI6 && observable != G_MIN_CROSS5);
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
                     .sums.pitch = pitch,
                     .phasors = phasors_along((int)extent)};
    meter->sums.degree = (int)fmax(QUARTIC, meter->potential.degree);
    for (int odd = 0; odd < ODD_POWERS; odd++)
        meter->sums.slices[odd] = allocate_aligned(axes * pitch, sizeof(double));
}

void meter_free(Meter *meter)
{
    for (int odd = 0; odd < ODD_POWERS; odd++)
        free(meter->sums.slices[odd]);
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

/* Re[φ̃(k)* (φ^n)~(k)]/V for the first `count` odd powers n. */
static inline void measure_mode(const Meter *meter, int chosen, const Phasor *phasors, int mode,
                                int count, double *products)
{
    size_t start[MAX_DIMENSIONS];
    const int axes = find_slices(meter, chosen, start),
              extent = axis_extent(&meter->lattice, chosen);
    const double weight = 1 / (axes * (double)meter->lattice.sites);
    for (int odd = 0; odd < count; odd++)
        products[odd] = 0;
    for (int axis = 0; axis < axes; axis++) {
        double re[ODD_POWERS] = {0}, im[ODD_POWERS] = {0};
        for (int x = 0, phase = 0; x < extent; x++, phase = periodic(phase + mode, extent))
#pragma GCC unroll 3
            for (int odd = 0; odd < count; odd++) {
                const double sum = meter->sums.slices[odd][start[axis] + (size_t)x];
                re[odd] += phasors[phase].cosine * sum;
                im[odd] += phasors[phase].sine * sum;
            }
        for (int odd = 0; odd < count; odd++)
            products[odd] += weight * (re[0] * re[odd] + im[0] * im[odd]);
    }
}

void meter_measure(Meter *meter, const double *field, double values[OBSERVABLES])
{
    const double volume = (double)meter->lattice.sites;
    const int degree = meter->sums.degree;
    meter->sum_sites(&meter->lattice, field, &meter->sums);
    for (int power = 0; power < MAX_SITE_POWER; power++)
        values[PHIBAR + power] = power < degree ? meter->sums.power[power] / volume : NAN;
    values[ACTION] =
        meter->sums.gradient / (2 * volume) + observed_site_action(&meter->potential, values);
    values[G_MIN_CROSS5] = NAN;
    if (degree == QUARTIC) /* a constant count unrolls the loop */
        measure_mode(meter, LONGEST_AXES, meter->phasors, 1, QUARTIC / 2, values + G_MIN);
    else
        measure_mode(meter, LONGEST_AXES, meter->phasors, 1, ODD_POWERS, values + G_MIN);
}

void meter_correlator(const Meter *meter, int chosen, double *correlator)
{
    size_t start[MAX_DIMENSIONS];
    const int axes = find_slices(meter, chosen, start),
              extent = axis_extent(&meter->lattice, chosen);
    for (int t = 0; t <= extent / 2; t++) {
        double sum = 0;
        for (int axis = 0; axis < axes; axis++) {
            const double *const phi = meter->sums.slices[0] + start[axis];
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
    for (int mode = 0; mode <= extent / 2; mode++)
        measure_mode(meter, chosen, own ? own : meter->phasors, mode, 1, &propagator[mode]);
}
