#include "continuum/volume.h"

#include <string.h>

#include "continuum/goldstone.h"
#include "series/power.h"
#include "stats/images.h"

enum { ORDER = 9 };
#define SAFETY 2.0
#define ROUGHLY_KNOWN 0.3 /* as a relative error */

bool volume_is_thermal(const Continuum *theory, double length)
{
    return theory->temperature > 0 && length >= 1 / theory->temperature;
}

double volume_period(const Continuum *theory, double length)
{
    return volume_is_thermal(theory, length) ? 1 / theory->temperature : length;
}

double volume_of_box(const Continuum *theory, double length)
{
    return volume_period(theory, length) * pow(length, theory->dimensions - 1);
}

static double known_or(Estimate estimate, double guess)
{
    return estimate.error < ROUGHLY_KNOWN * fabs(estimate.value) ? estimate.value : guess;
}

/* U4 at strong coupling. At a temperature the lowest modes have one dimension less. */
static double largest_quartic(const Continuum *theory, double U2)
{
    static const double largest_g[] = {2, 6, 14.7, 23.6};
    const int d = theory->dimensions;
    return fmin(largest_g[d] * pow(U2, 2 - d / 2.0),
                largest_g[d - 1] * pow(U2, 2.5 - d / 2.0) / theory->temperature);
}

/* The guesses are a classical well, or else the coupling, up to its strong-coupling limit. */
Quantities volume_model(const Continuum *centred, const Quantities *measured)
{
    const Estimate *const of = measured->of;
    const int d = centred->dimensions;
    const double phi = of[RESULT_PHI0].value, U2 = of[RESULT_U2].value,
                 U4 = known_or(of[RESULT_U4], fmin(centred->lambda, largest_quartic(centred, U2)));
    const double U[9] = {
        [2] = U2,
        [3] =
            phi != 0 ? known_or(of[RESULT_U3], centred->source != 0 ? U4 * phi : 3 * U2 / phi) : 0,
        [4] = U4,
        [6] = known_or(of[RESULT_U6], U4 * U4 / U2),
        [8] = known_or(of[RESULT_U8], U4 * U4 * U4 / (U2 * U2))};
    return quantities_of_potential(d, phi, U, fmin(1, known_or(of[RESULT_Z], 1)));
}

/* A cube's one-loop potential less that of infinite space, as a series in the change of M². */
static Series loop_around_cube(int dimensions, double mass, double length)
{
    Series series = {.order = ORDER};
    double factor = -pow(mass * mass / (2 * M_PI), dimensions / 2.0);
    for (int k = 0; k <= ORDER; k++) {
        series.c[k] =
            factor * images_bessel_sum(dimensions, dimensions / 2.0 - k, fmax(1, mass * length));
        factor /= -2 * mass * mass * (k + 1);
    }
    return series;
}

/* At a temperature each Matsubara frequency is a field in space, with a mass of its own. */
static Series loop_around(const Continuum *theory, double mass, double length)
{
    enum { FREQUENCIES = 4 };
    if (!volume_is_thermal(theory, length))
        return loop_around_cube(theory->dimensions, mass, length);
    const double T = theory->temperature;
    Series sum = {.order = ORDER};
    for (int n = 0; n < FREQUENCIES; n++)
        sum = series_add(
            sum, n ? 2 * T : T,
            loop_around_cube(theory->dimensions - 1, hypot(mass, 2 * M_PI * n * T), length));
    return sum;
}

double volume_lightest_mass(const Continuum *centred, const Quantities *model)
{
    const Estimate *const of = model->of;
    const double across = of[RESULT_Z].value * fabs(centred->source / of[RESULT_PHI0].value);
    return fmin(of[RESULT_M_R].value,
                centred->other_components > 0 && across > 0 ? sqrt(across) : INFINITY);
}

/* The loops of the other components, whose M² grows with φ² a third as fast. */
static Series loops_across(const Continuum *centred, const Quantities *model, double length)
{
    if (centred->other_components == 0)
        return (Series){.order = ORDER};
    const Estimate *const of = model->of;
    const double mass = volume_lightest_mass(centred, model), Z = of[RESULT_Z].value;
    const Series M2 = {ORDER,
                       {mass * mass, Z * of[RESULT_U3].value / 3, Z * of[RESULT_U4].value / 6}};
    return series_scale(series_compose(loop_around(centred, mass, length), M2),
                        centred->other_components);
}

void volume_errors(const Continuum *centred, const Quantities *model, double length,
                   double errors[QUANTITIES])
{
    if (!isnan(model->of[QUANTITY_STIFFNESS].value)) {
        goldstone_errors(centred, model, length, errors);
        return;
    }
    if (centred->dimensions == 1 && volume_is_thermal(centred, length)) { /* there is no space */
        memset(errors, 0, QUANTITIES * sizeof *errors);
        return;
    }
    const Estimate *const of = model->of;
    const int d = centred->dimensions;
    const double phi = of[RESULT_PHI0].value, Z = of[RESULT_Z].value, mass = of[RESULT_M_R].value;
    const double U[ORDER + 1] = {[2] = of[RESULT_U2].value,
                                 of[RESULT_U3].value,
                                 of[RESULT_U4].value,
                                 [6] = of[RESULT_U6].value,
                                 [8] = of[RESULT_U8].value};
    const Series M2 = {ORDER, {mass * mass, Z * U[3], Z * U[4] / 2}},
                 loop = loop_around(centred, mass, length),
                 change =
                     series_add(series_compose(loop, M2), 1, loops_across(centred, model, length));
    const double step = -(double)change.c[1] / U[2];
    double shifted[ORDER];
    for (int n = 0; n < ORDER; n++)
        shifted[n] = n == 1 ? 0 : U[n] + (double)series_derivative(change, n) + U[n + 1] * step;

    /* The share 1 − Z of the propagator has at least two particles in a well, and else three. */
    const double threshold = (phi != 0 ? 2 : 3) * mass * length / (2 * M_PI),
                 volume = volume_of_box(centred, length);
    const Quantities in_box = quantities_of_potential(d, phi + step, shifted, Z),
                     at_momentum = quantities_of_potential(
                         d, phi, U, Z + (1 - Z) / (1 + threshold * threshold));
    for (int i = 0; i < QUANTITIES; i++)
        errors[i] = hypot(SAFETY * (in_box.of[i].value - of[i].value),
                          i == QUANTITY_M_POLE ? 0 : at_momentum.of[i].value - of[i].value);
    errors[QUANTITY_CONDENSATE] =
        SAFETY * 2 * (fabs(phi * step) + (centred->other_components + 1) * (double)loop.c[1]);
    if (centred->source != 0 && centred->m2 < 0 && d > 1)
        errors[QUANTITY_F] += log1p(exp(-2 * fabs(centred->source * phi) * volume)) / volume;
}

/* Two walls, each of half the classical tension, or else a uniform field at the top. A source holds
 * the field in the true vacuum, and helps it out of a false one once half of the box has turned. */
double volume_barrier(const Continuum *centred, const Quantities *model, double length)
{
    const double phi = model->of[RESULT_PHI0].value, mass = model->of[RESULT_M_R].value,
                 tilt = centred->source * phi;
    return volume_of_box(centred, length) *
           (phi * phi * fmin(2 * mass / (3 * length), mass * mass / 8) + tilt + fmax(0, tilt));
}
