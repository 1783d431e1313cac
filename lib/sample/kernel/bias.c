#include "sample/kernel/bias.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

/* In closed form, and not by stats/bspline.h, since the bytes of stored runs depend on its
 * rounding. */
SplineWeights bias_weights(const Bias *bias, double phibar)
{
    /* A trajectory that blew up can ask for any φ̄, and nan too. */
    const double far = fabs(phibar) / bias->spacing, place = far < bias->knots ? far : bias->knots;
    const int middle = (int)(place + 0.5), last = bias->knots - 1;
    const double t = place - middle, scale = (phibar < 0 ? -1 : 1) / bias->spacing;
    return (SplineWeights){{middle > 0 ? middle - 1 : 1, middle < last ? middle : last,
                            middle < last ? middle + 1 : last},
                           {(0.5 - t) * (0.5 - t) / 2, 0.75 - t * t, (0.5 + t) * (0.5 + t) / 2},
                           {scale * (t - 0.5), scale * -2 * t, scale * (t + 0.5)}};
}

static double combine(const Bias *bias, const int knot[3], const double share[3])
{
    return share[0] * bias->height[knot[0]] + share[1] * bias->height[knot[1]] +
           share[2] * bias->height[knot[2]];
}

double bias_even_part(const Bias *bias, double phibar)
{
    const SplineWeights weights = bias_weights(bias, phibar);
    return combine(bias, weights.knot, weights.share);
}

double bias_at(const Bias *bias, double phibar)
{
    return bias ? bias_even_part(bias, phibar) - bias->tilt * phibar : 0;
}

double bias_slope(const Bias *bias, double phibar)
{
    const SplineWeights weights = bias_weights(bias, phibar);
    return combine(bias, weights.knot, weights.slope) - bias->tilt;
}

double bias_rise(const Bias *bias, int knot, int lowest)
{
    return bias->height[knot] - bias->height[lowest] -
           fabs(bias->tilt) * bias->spacing * (knot - lowest);
}

int bias_lowest_knot(const Bias *bias)
{
    int lowest = (int)fmin(bias->knots - 1, bias->outer_edge / bias->spacing);
    for (int knot = lowest + 1; knot < bias->knots; knot++)
        lowest = bias_rise(bias, knot, lowest) < 0 ? knot : lowest;
    return lowest;
}

TripBounds bias_trip_bounds(const Bias *bias)
{
    const int lowest = bias_lowest_knot(bias);
    int outer = lowest, inner = bias->one_well ? lowest : -1;
    while (outer < bias->knots && bias_rise(bias, outer, lowest) < BIAS_REACH / 2)
        outer++;
    while (inner >= 0 && bias_rise(bias, inner, lowest) < BIAS_REACH / 2)
        inner--;
    /* A knot's share begins a spacing and a half before it. */
    return (TripBounds){bias->spacing * fmax(bias->core + 1, inner),
                        bias->spacing * fmax(bias->core + 2, outer - 1.5)};
}

void bias_format(const Bias *bias, Text *text)
{
    text_printf(text, "%s", number_name(bias->spacing).text);
    for (int knot = 0; knot < bias->knots; knot++)
        text_printf(text, " %s", number_name(bias->height[knot]).text);
}

bool bias_parse(char *text, Bias *bias)
{
    bool ok = number_parse(strsep(&text, " "), &bias->spacing) && bias->spacing > 0;
    for (bias->knots = 0; ok && text; bias->knots++)
        ok = bias->knots < MAX_KNOTS &&
             number_parse(strsep(&text, " "), &bias->height[bias->knots]) &&
             isfinite(bias->height[bias->knots]);
    return ok && bias->knots > 1;
}
