#include "continuum/couplings.h"

#include <stdio.h>

#include "base/memory.h"
#include "base/number.h"

enum { NEWTON_STEPS = 12 };
#define ROUNDING 1e-12 /* of terms that cancel */

const char *continuum_defect(const Continuum *theory)
{
    if (theory->dimensions == 4)
        return "in four dimensions there is no continuum limit, since the renormalised coupling "
               "falls to 0 as the spacing does; auto-ep gives the theory at a finite spacing";
    if (!(theory->lambda > 0))
        return "the continuum tools need a lambda above 0";
    if (theory->cubic != 0 && theory->other_components > 0)
        return "a cubic term needs a field with one component";
    if (theory->dimensions > 1 && !(theory->scale > 0))
        return "m2 depends on the renormalisation scale, so --scale is needed";
    return NULL;
}

const char *continuum_scheme(int dimensions)
{
    return dimensions == 1 ? "none" : "msbar";
}

Label continuum_label(const Continuum *theory)
{
    Label label;
    snprintf(label.text, sizeof label.text, "d=%d", theory->dimensions);
    label_add(&label, "m2", "=", theory->m2);
    label_add(&label, "lambda", "=", theory->lambda);
    label_add(&label, "components", "=",
              theory->other_components ? theory->other_components + 1.0 : NAN);
    label_add(&label, "cubic", "=", theory->cubic != 0 ? theory->cubic : NAN);
    label_add(&label, "source", "=", theory->source != 0 ? theory->source : NAN);
    label_add(&label, "temperature", "=", theory->temperature > 0 ? theory->temperature : NAN);
    return label;
}

Label continuum_title(const Continuum *theory)
{
    Continuum rounded = *theory;
    double *const numbers[] = {&rounded.m2, &rounded.lambda, &rounded.cubic, &rounded.source,
                               &rounded.temperature};
    for (int i = 0; i < LENGTH(numbers); i++)
        *numbers[i] = number_to_digits(*numbers[i], 5);
    return continuum_label(&rounded);
}

bool continuum_differ_in_temperature(const Continuum *a, const Continuum *b)
{
    return a->temperature != b->temperature && a->dimensions == b->dimensions && a->m2 == b->m2 &&
           a->lambda == b->lambda && a->cubic == b->cubic && a->source == b->source &&
           a->other_components == b->other_components &&
           (a->dimensions == 1 || a->scale == b->scale);
}

int continuum_long_axes(const Continuum *theory)
{
    return theory->dimensions - (theory->temperature > 0);
}

bool continuum_can_order(const Continuum *theory)
{
    return continuum_long_axes(theory) >= (theory->other_components > 0 ? 3 : 2);
}

double continuum_coupling_mass(const Continuum *theory)
{
    return pow(theory->lambda, 1.0 / (4 - theory->dimensions));
}

Shift continuum_shift(const Continuum *theory)
{
    const double g = theory->cubic, s = -g / theory->lambda;
    return (Shift){s, s * (theory->m2 + g * s / 3),
                   s * s * (theory->m2 / 2 + g * s / 8) - theory->source * s};
}

Continuum continuum_centred(const Continuum *theory)
{
    const Shift shift = continuum_shift(theory);
    const double source = theory->source - shift.slope,
                 terms = fabs(shift.centre) * (fabs(theory->m2) - theory->cubic * shift.centre);
    Continuum centred = *theory;
    centred.m2 += theory->cubic * shift.centre / 2;
    centred.cubic = 0;
    centred.source = fabs(source) > ROUNDING * terms ? source : 0;
    return centred;
}

Continuum continuum_even(const Continuum *theory)
{
    Continuum even = *theory;
    even.source = continuum_shift(theory).slope;
    return even;
}

Continuum continuum_with_cubic(const Continuum *centred, double cubic)
{
    Continuum theory = *centred;
    theory.cubic = cubic;
    theory.m2 += cubic * cubic / (2 * theory.lambda);
    theory.source += continuum_shift(&theory).slope;
    return theory;
}

/* What the tadpole of two dimensions gains as its mass goes from one scale to the other. */
static double tadpole_change(const Continuum *theory, double scale)
{
    return log(theory->scale / scale) / (2 * M_PI);
}

Continuum continuum_at_scale(const Continuum *centred, double scale)
{
    Continuum moved = *centred;
    if (centred->dimensions == 1)
        return moved;
    moved.scale = scale;
    moved.m2 += mass_factor(centred->other_components) *
                (centred->dimensions == 2
                     ? centred->lambda * tadpole_change(centred, scale) / 2
                     : pow(centred->lambda / M_PI, 2) * log(scale / centred->scale) / 96);
    return moved;
}

double continuum_energy_change(const Continuum *centred, double scale)
{
    const double z = tadpole_change(centred, scale);
    return (centred->other_components + 1) *
           ((scale * scale - centred->scale * centred->scale) / (8 * M_PI) + centred->m2 * z / 2 +
            mass_factor(centred->other_components) * centred->lambda * z * z / 8);
}

/* m²(μ) = μ² is x + ln x = y, where x = 8πμ²/λ, with the mass factor in λ. */
double continuum_ratio(const Continuum *centred)
{
    if (centred->dimensions != 2)
        return continuum_at_scale(centred, centred->lambda / 3).m2 /
               pow(continuum_coupling_mass(centred), 2);
    const double factor = mass_factor(centred->other_components),
                 unit = factor * centred->lambda / (8 * M_PI),
                 y = continuum_at_scale(centred, sqrt(unit)).m2 / unit;
    double log_x = y > 1 ? log(y) : y; /* from above, so Newton's method cannot overshoot */
    for (int step = 0; step < NEWTON_STEPS; step++)
        log_x -= (exp(log_x) + log_x - y) / (exp(log_x) + 1);
    return 8 * M_PI / (6 * factor * exp(log_x));
}
