#include "lattice/meter.h"

#include <stdlib.h>

#include "base/memory.h"

extern const SiteLoops SIMD_VARIANTS(, site_loops);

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
    const SiteLoops *const variants[SIMD_PATHS] = {SIMD_VARIANTS(&, site_loops)};
    const int components = theory_components(&ensemble->theory);
    const size_t extent = (size_t)lattice_longest_extent(lattice);
    const size_t pitch = (extent / LANES + 1) * LANES, axes = (size_t)lattice->dimensions;
    *meter = (Meter){.ensemble = *ensemble,
                     .lattice = *lattice,
                     .potential = site_potential(ensemble),
                     .loops = variants[path],
                     .sums = allocate((size_t)components + 1, sizeof *meter->sums),
                     .phasors = phasors_along((int)extent)};
    meter->degree = (int)fmax(QUARTIC, meter->potential.degree);
    for (int component = 0; component < components + (components > 1); component++) {
        meter->sums[component].pitch = pitch;
        for (int odd = 0; odd < ODD_POWERS; odd++)
            meter->sums[component].slices[odd] = allocate_aligned(axes * pitch, sizeof(double));
    }
    if (components > 1) {
        meter->square = allocate_aligned(lattice->sites + 2 * (size_t)LANES, sizeof(double));
        meter->radial = allocate_aligned(lattice->sites + 2 * (size_t)LANES, sizeof(double));
    }
}

void meter_free(Meter *meter)
{
    for (int component = 0; component <= meter->potential.components && meter->sums; component++)
        for (int odd = 0; odd < ODD_POWERS; odd++)
            free(meter->sums[component].slices[odd]);
    free(meter->sums);
    free(meter->square);
    free(meter->radial);
    free(meter->phasors);
    *meter = (Meter){0};
}

/* Some of the meter's sums, over which a result is averaged. */
typedef struct {
    int first, count;
} Components;

static Components longitudinal(const Meter *meter)
{
    const int all = meter->potential.components;
    return (Components){0, all > 1 && ensemble_is_isotropic(&meter->ensemble) ? all : 1};
}

/* The slices of each chosen axis, in each of some components. */
typedef struct {
    int count, extent;
    const SiteSums *sums[MAX_COMPONENTS * MAX_DIMENSIONS];
    size_t start[MAX_COMPONENTS * MAX_DIMENSIONS];
} Slices;

static void find_slices(const Meter *meter, Components components, int chosen, Slices *slices)
{
    const Lattice *const lattice = &meter->lattice;
    slices->count = 0;
    slices->extent = axis_extent(lattice, chosen);
    for (int component = components.first; component < components.first + components.count;
         component++)
        for (int axis = 0; axis < lattice->dimensions; axis++)
            if (chosen == LONGEST_AXES ? lattice->extent[axis] == slices->extent : axis == chosen) {
                slices->sums[slices->count] = &meter->sums[component];
                slices->start[slices->count++] = (size_t)axis * meter->sums->pitch;
            }
}

/* Re[φ̃(k)* (φ^n)~(k)]/V for the first `count` odd powers n. */
static inline void measure_mode(const Meter *meter, const Slices *slices, const Phasor *phasors,
                                int mode, int count, double *products)
{
    const int extent = slices->extent;
    const double weight = 1 / (slices->count * (double)meter->lattice.sites);
    for (int odd = 0; odd < count; odd++)
        products[odd] = 0;
    for (int i = 0; i < slices->count; i++) {
        double re[ODD_POWERS] = {0}, im[ODD_POWERS] = {0};
        for (int x = 0, phase = 0; x < extent; x++, phase = periodic(phase + mode, extent))
#pragma GCC unroll 3
            for (int odd = 0; odd < count; odd++) {
                const double sum = slices->sums[i]->slices[odd][slices->start[i] + (size_t)x];
                re[odd] += phasors[phase].cosine * sum;
                im[odd] += phasors[phase].sine * sum;
            }
        for (int odd = 0; odd < count; odd++)
            products[odd] += weight * (re[0] * re[odd] + im[0] * im[odd]);
    }
}

/* g_min and its two cross terms. */
static void measure_lowest_mode(const Meter *meter, Components components,
                                double values[ODD_POWERS])
{
    Slices slices;
    find_slices(meter, components, LONGEST_AXES, &slices);
    values[ODD_POWERS - 1] = NAN;
    if (meter->degree == QUARTIC) /* a constant count unrolls the loop */
        measure_mode(meter, &slices, meter->phasors, 1, QUARTIC / 2, values);
    else
        measure_mode(meter, &slices, meter->phasors, 1, ODD_POWERS, values);
}

/* Under a constraint the mean field lies along the first axis, but for rounding. */
static void find_direction(const Meter *meter, double direction[MAX_COMPONENTS])
{
    const int components = meter->potential.components;
    double length = 0;
    for (int component = 0; component < components; component++)
        length += meter->sums[component].power[0] * meter->sums[component].power[0];
    length = sqrt(length);
    const bool is_free = !meter->ensemble.constrained && length > 0;
    for (int component = 0; component < components; component++)
        direction[component] = is_free ? meter->sums[component].power[0] / length : 0;
    if (!is_free)
        direction[0] = meter->ensemble.constraint < 0 ? -1 : 1;
}

static void measure_radial(Meter *meter, const double *field, double values[OBSERVABLES])
{
    const int components = meter->potential.components;
    const size_t sites = meter->lattice.sites;
    const double volume = (double)sites;
    SiteSums *const sums = &meter->sums[components];
    double direction[MAX_COMPONENTS], even[3], all[ODD_POWERS];
    find_direction(meter, direction);
    meter->loops->contract(sites, components, field, direction, meter->radial);
    meter->loops->sum_sites(&meter->lattice, meter->degree, meter->radial, meter->square, sums);
    meter->loops->sum_radial(sites, meter->radial, meter->square, even);
    values[RADIUS] =
        meter->ensemble.constrained ? fabs(meter->ensemble.constraint) : sums->power[0] / volume;
    values[PHI2_RADIAL] = even[0] / volume;
    values[RADIAL_CUBE] = even[1] / volume;
    values[PHI4_RADIAL] = even[2] / volume;
    values[PHI3_RADIAL] = sums->power[2] / volume;
    values[PHI5_RADIAL] = meter->degree > QUARTIC ? sums->power[4] / volume : NAN;
    measure_lowest_mode(meter, (Components){components, 1}, values + G_MIN_RADIAL);
    measure_lowest_mode(meter, (Components){0, components}, all);
    for (int odd = 0; odd < ODD_POWERS; odd++)
        values[G_MIN_TANGENTIAL + odd] =
            (components * all[odd] - values[G_MIN_RADIAL + odd]) / (components - 1);
}

void meter_measure(Meter *meter, const double *field, double values[OBSERVABLES])
{
    const int components = meter->potential.components;
    const size_t sites = meter->lattice.sites;
    const double volume = (double)sites;
    if (components > 1)
        meter->loops->contract(sites, components, field, NULL, meter->square);
    double gradient = 0;
    for (int component = 0; component < components; component++) {
        meter->loops->sum_sites(&meter->lattice, meter->degree, field + (size_t)component * sites,
                                meter->square, &meter->sums[component]);
        gradient += meter->sums[component].gradient;
    }
    for (int power = 0; power < MAX_SITE_POWER; power++)
        values[PHIBAR + power] = power < meter->degree ? meter->sums->power[power] / volume : NAN;
    values[ACTION] = gradient / (2 * volume) + observed_site_action(&meter->potential, values);
    measure_lowest_mode(meter, longitudinal(meter), values + G_MIN);
    if (components > 1)
        measure_radial(meter, field, values);
}

static void correlate(const Meter *meter, Components components, int chosen, double *correlator)
{
    Slices slices;
    find_slices(meter, components, chosen, &slices);
    const int extent = slices.extent;
    for (int t = 0; t <= extent / 2; t++) {
        double sum = 0;
        for (int i = 0; i < slices.count; i++) {
            const double *const phi = slices.sums[i]->slices[0] + slices.start[i];
            for (int s = 0; s < extent; s++)
                sum += phi[s] * phi[periodic(s + t, extent)];
        }
        correlator[t] = sum / (slices.count * (double)meter->lattice.sites);
    }
}

void meter_correlator(const Meter *meter, int chosen, double *correlator)
{
    correlate(meter, longitudinal(meter), chosen, correlator);
}

void meter_transverse_correlator(const Meter *meter, int chosen, double *correlator)
{
    const Components transverse = {1, meter->potential.components - 1};
    correlate(meter, ensemble_is_isotropic(&meter->ensemble) ? longitudinal(meter) : transverse,
              chosen, correlator);
}

void meter_propagator(const Meter *meter, int chosen, double *propagator)
{
    Slices slices;
    find_slices(meter, longitudinal(meter), chosen, &slices);
    const bool is_short = slices.extent < lattice_longest_extent(&meter->lattice);
    SCOPED Phasor *own = is_short ? phasors_along(slices.extent) : NULL;
    for (int mode = 0; mode <= slices.extent / 2; mode++)
        measure_mode(meter, &slices, own ? own : meter->phasors, mode, 1, &propagator[mode]);
}
