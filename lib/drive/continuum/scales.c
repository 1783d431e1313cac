#include "drive/continuum/scales.h"

#include "base/number.h"
#include "continuum/units.h"
#include "continuum/volume.h"

#define SHORTEST_BOX 5.0 /* in correlation lengths */
#define LEAST_BARRIER 12.0
/* At a temperature in two dimensions no box can raise it, and kinks come only in pairs. */
#define LEAST_KINK_BARRIER 6.0

/* At a temperature, time has at least so many slices, by dimension. */
static const int fewest_slices[] = {8, 4, 4};

/* The coarsest spacing times the mass, and λ in its units, by dimension. There the results are a
 * few per cent from their limits. */
static const double most_mass[] = {0.5, 0.4, 0.7}, most_coupling[] = {0.5, 5, 3};

static double mass_of(const Scales *scales)
{
    return scales->model.of[RESULT_M_R].value;
}

bool scales_have_ring(const Scales *scales)
{
    return scales->phase == PHASE_BROKEN && scales->centred.other_components > 0;
}

double scales_classical_mass(const Continuum *centred)
{
    static const double of_coupling[] = {0.6, 0.2, 0.1};
    double mass = of_coupling[centred->dimensions - 1] * continuum_coupling_mass(centred);
    const double least = hypot(mass, cbrt(fabs(centred->source) * sqrt(centred->lambda)));
    for (int i = 0; i < 3; i++) {
        const double m2 = continuum_at_scale(centred, mass).m2;
        mass = fmax(least, sqrt(fmax(m2, -2 * m2)));
    }
    return mass;
}

/* What the spacing must resolve. The field of a chain sits in narrow wells, whose mass is far above
 * the particle's, and a screening mass can be as far below that of the wells. */
static double heaviest_mass(const Scales *scales)
{
    const Continuum *const theory = &scales->centred;
    if (theory->dimensions == 1)
        return fmax(mass_of(scales), sqrt(fmax(0, -2 * theory->m2)));
    return fmax(mass_of(scales), theory->temperature > 0 ? scales_classical_mass(theory) : 0);
}

/* The mass at which two dimensions are matched, as a round number. Near the critical point a light
 * propagator would make the second order large. */
static double matching_mass(const Scales *scales)
{
    return number_two_digits_up(
        fmax(heaviest_mass(scales), continuum_coupling_mass(&scales->centred) / 8));
}

static double spacing_of_coupling(const Continuum *theory)
{
    return pow(most_coupling[theory->dimensions - 1] / theory->lambda,
               1.0 / (4 - theory->dimensions));
}

static double own_spacing(const Scales *scales)
{
    const Continuum *const theory = &scales->centred;
    const int d = theory->dimensions;
    return fmin(fmin(most_mass[d - 1] / heaviest_mass(scales), spacing_of_coupling(theory)),
                1 / (fewest_slices[d - 1] * theory->temperature));
}

double scales_coarsest_spacing(const Scales *scales)
{
    return fmin(own_spacing(scales), scales->vacuum ? own_spacing(scales->vacuum) : INFINITY);
}

/* A longer box holds a false vacuum better only until a bubble fits into it. */
static bool holds_well(const Scales *scales, double length)
{
    const double barrier = volume_barrier(&scales->centred, &scales->model, length);
    return barrier >=
               (continuum_can_order(&scales->centred) ? LEAST_BARRIER : LEAST_KINK_BARRIER) ||
           (scales->start != 0 &&
            volume_barrier(&scales->centred, &scales->model, 1.01 * length) < barrier);
}

static bool fits_alone(const Scales *scales, double length)
{
    const Continuum *const theory = &scales->centred;
    if (theory->dimensions == 1 && volume_is_thermal(theory, length))
        return true;
    return volume_lightest_mass(theory, &scales->model) * length >= SHORTEST_BOX &&
           (scales->phase != PHASE_BROKEN || holds_well(scales, length));
}

bool scales_fit_box(const Scales *scales, double length)
{
    return fits_alone(scales, length) && (!scales->vacuum || fits_alone(scales->vacuum, length));
}

void scales_volume_errors(const Scales *scales, const Quantities *model, double length,
                          double errors[QUANTITIES])
{
    volume_errors(&scales->centred, model, length, errors);
    if (!scales->vacuum)
        return;
    double of_vacuum[QUANTITIES];
    volume_errors(&scales->vacuum->centred, &scales->vacuum->model, length, of_vacuum);
    errors[QUANTITY_F] = hypot(errors[QUANTITY_F], of_vacuum[QUANTITY_F]);
}

bool scales_match(const ContinuumJob *job, const Scales *scales, double length, int slices,
                  Matching *matching, RunKind *kind)
{
    const Continuum *const theory = &scales->centred;
    const int d = theory->dimensions;
    const double spacing = volume_period(theory, length) / slices;
    const char *const defect = matching_prepare(matching, d, spacing, matching_mass(scales));
    if (defect)
        return note_failure(job->engine->notes, "%s: %s", continuum_label(&scales->theory).text,
                            defect);
    const int extent = volume_is_thermal(theory, length) ? smooth_extent(length / spacing) : slices;
    *kind = (RunKind){
        .ensemble = matching_bare(matching, theory, lattice_slab(d, slices, extent)),
        .start = number_three_digits(scales->start / matching_unit(matching, field_dimension(d)))};
    return true;
}

/* Why the lattices are so large, as the start of a sentence; or nothing. */
static const char *reason_for_size(const Scales *scales)
{
    const Continuum *const theory = &scales->centred;
    const int d = theory->dimensions;
    const bool is_vector = theory->other_components > 0;
    const double heavy = theory->temperature > 0
                             ? fmax(theory->temperature, heaviest_mass(scales))
                             : most_mass[d - 1] / scales_coarsest_spacing(scales);
    if (mass_of(scales) >= heavy / 2)
        return "";
    if (d == 1)
        return "the wells are too deep for the budget: ";
    if (theory->temperature > 0 && d == 2 && !is_vector &&
        theory->temperature < heaviest_mass(scales))
        return "the screening mass is too small for the budget (at a low temperature, --phase "
               "broken gives one well): ";
    if (theory->temperature > 0)
        return "the screening mass is too small for the budget, beside the temperature: ";
    if (d == 2 && is_vector)
        return "several components never order in two dimensions, and their mass is too small for "
               "the budget: ";
    return "the theory is too near its critical point for the budget: ";
}

bool scales_afford(const ContinuumJob *job, const Scales *scales, double length, double spacing,
                   double work)
{
    const Continuum *const theory = &scales->centred;
    const double total = scales->work + work,
                 sites = volume_of_box(theory, length) / pow(spacing, theory->dimensions);
    return (total <= job->engine->budget && sites <= MAX_SITES) ||
           note_failure(job->engine->notes,
                        "%s: %sthe shortest runs, on extents of up to %.0f, need a --budget of at "
                        "least %g",
                        continuum_label(&scales->theory).text, reason_for_size(scales),
                        length / spacing, number_two_digits_up(total));
}

int smooth_extent(double extent)
{
    for (int n = 2 * (int)ceil(fmin(extent, MAX_SITES) / 2 - 1e-9);; n += 2) {
        int rest = n;
        for (int factor = 2; factor <= 7; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return n;
    }
}
