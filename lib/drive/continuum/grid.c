#include "drive/continuum/grid.h"

#include "base/roots.h"

/* Where the quartic term's slope is this many times the quadratic one's. */
#define QUARTIC_REACH 3.0
#define BEYOND_WELL 0.6 /* of the field in the well */

double grid_place(const Grid *grid, int node)
{
    return grid->growth > 0 ? sinh(node * grid->growth) / grid->growth : node;
}

int grid_node(const Grid *grid, double place)
{
    const double node = grid->growth > 0 ? asinh(place * grid->growth) / grid->growth : place;
    return (int)fmax(0, fmin(CURVE_STEPS, round(node)));
}

/* How far the curve goes beyond the minimum. */
static double span_of(const Scales *scales, double reach)
{
    const Estimate *const of = scales->model.of;
    const double phi0 = fabs(of[RESULT_PHI0].value);
    if (reach > phi0)
        return reach - phi0;
    if (phi0 > 0)
        return BEYOND_WELL * phi0;
    return sqrt(6 * QUARTIC_REACH * of[RESULT_U2].value / fabs(of[RESULT_U4].value));
}

/* By the quartic through the pilot's results. */
static double source_to_reach(const Scales *scales, double reach)
{
    const Estimate *const of = scales->model.of;
    const double phi0 = fabs(of[RESULT_PHI0].value), U2 = of[RESULT_U2].value,
                 U4 = phi0 > 0 ? 3 * U2 / (phi0 * phi0) : fabs(of[RESULT_U4].value),
                 x = span_of(scales, reach);
    return x * (U2 + U4 * x * (phi0 / 2 + x / 6));
}

static double classical_source_to_reach(const Continuum *centred, double reach)
{
    const double m2 = continuum_at_scale(centred, scales_classical_mass(centred)).m2,
                 phi = reach > 0 ? reach
                                 : (1 + BEYOND_WELL) * sqrt(fmax(0, -6 * m2 / centred->lambda));
    return phi * (m2 + centred->lambda * phi * phi / 6);
}

static double overshoot(double growth, void *wanted)
{
    return grid_place(&(Grid){.growth = growth}, CURVE_STEPS) - *(const double *)wanted;
}

/* Just above the temperature at which the wells merge, the potential is flat out to them and then
 * steep. Small steps must resolve the knee, and large ones climb the wall. */
Grid grid_of_sources(const Scales *scales, double reach, double least_source)
{
    const Continuum even = continuum_even(&scales->centred);
    double near = source_to_reach(scales, reach), far = fmax(near, least_source);
    if (even.temperature > 0) {
        near = fmin(near, source_to_reach(scales, 0));
        far = fmax(far, classical_source_to_reach(&even, reach));
    }
    Grid grid = {GRID_OF_SOURCES, .step = near / CURVE_STEPS};
    double last_place = far / grid.step;
    if (far > near)
        grid.growth = root_between(overshoot, &last_place, 0, log(2 * last_place));
    return grid;
}

Grid grid_of_fields(const Scales *scales, double reach)
{
    return (Grid){GRID_OF_FIELDS, .step = span_of(scales, reach) / CURVE_STEPS};
}
