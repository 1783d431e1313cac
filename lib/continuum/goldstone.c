#include "continuum/goldstone.h"

/* A massless propagator at the origin is lower in a cube, by this over its length. */
#define BETA 0.225785

/* By which the box raises the mean radius, as a share. */
static double excess_radius(const Continuum *centred, double stiffness, double length)
{
    return centred->other_components * BETA / (2 * stiffness * length);
}

/* The stiffness gains what the response to a twist does, and the mass that the absent zero mode
 * gives the others. Both are in proportion to N − 2. */
Quantities goldstone_limit(const Continuum *centred, double length, Estimate radius,
                           Estimate residue)
{
    const double in_box = radius.value * radius.value / residue.value,
                 gain = (centred->other_components - 1) * (BETA + 1 / (4 * M_PI * M_PI)) / length;
    const Estimate stiffness = {in_box - gain, in_box * hypot(2 * radius.error / radius.value,
                                                              residue.error / residue.value)};
    const double excess = excess_radius(centred, stiffness.value, length),
                 phi0 = radius.value / (1 + excess);
    Quantities limit = quantities_unknown();
    limit.of[QUANTITY_STIFFNESS] = stiffness;
    limit.of[RESULT_PHI0] =
        (Estimate){phi0, phi0 * hypot(radius.error / radius.value,
                                      excess * stiffness.error / stiffness.value)};
    return limit;
}

/* The next terms are of second order, or have the radial mode's 1/(mass · length)² in them. */
void goldstone_errors(const Continuum *centred, const Quantities *model, double length,
                      double errors[QUANTITIES])
{
    const Estimate *const of = model->of;
    const double excess = excess_radius(centred, of[QUANTITY_STIFFNESS].value, length),
                 share = excess * (2 * excess + 4 / pow(of[RESULT_M_R].value * length, 2));
    for (int i = 0; i < QUANTITIES; i++)
        errors[i] = (i == QUANTITY_STIFFNESS ? 2 : 1) * share * of[i].value;
    /* The directions of the mean field add their entropy to ln Z. */
    errors[QUANTITY_F] = centred->other_components *
                         (2 + fabs(log(of[QUANTITY_STIFFNESS].value * length))) / pow(length, 3);
}
