/* Each source J gives a field φ with U′(φ) = J, or each constraint a slope; and U″ there. */
#include "drive/continuum/curve.h"

#include "continuum/units.h"

typedef struct {
    CurveNode at;
    /* Of whichever of φ and U′ was measured. */
    ContinuumLimit measured;
    double slope_error;
    ContinuumLimit U;
} Node;

CurvePoint curve_between(CurveNode a, CurveNode b, double t)
{
    const double h = b.phi - a.phi, rise = b.slope - a.slope, c1 = h * a.curvature,
                 c2 = 3 * rise - h * (2 * a.curvature + b.curvature),
                 c3 = h * (a.curvature + b.curvature) - 2 * rise;
    return (CurvePoint){.phi = a.phi + t * h,
                        .U.value = h * t * (a.slope + t * (c1 / 2 + t * (c2 / 3 + t * c3 / 4))),
                        .U1.value = a.slope + t * (c1 + t * (c2 + t * c3))};
}

static CurvePoint between(const Node *a, const Node *b, double t)
{
    CurvePoint point = curve_between(a->at, b->at, t);
    point.U.value += a->U.estimate.value;
    point.U.error = (1 - t) * a->U.estimate.error + t * b->U.estimate.error;
    point.U1.error = (1 - t) * a->slope_error + t * b->slope_error;
    return point;
}

static Node node_of(const Ladder *ladder, int row)
{
    const double place = ladder->grid.step * grid_place(&ladder->grid, row),
                 curvature = ladder_limit(ladder, row, RESULT_U2).estimate.value;
    const ContinuumLimit measured = ladder_limit(ladder, row, rung_guide_quantity(ladder->rungs));
    const Estimate result = measured.estimate;
    if (grid_is_constrained(&ladder->grid))
        return (Node){{place, result.value, curvature}, measured, .slope_error = result.error};
    return (Node){
        {result.value, place, curvature}, measured, .slope_error = curvature * result.error};
}

/* At fixed φ, U has the error of the measured result's integral over the grid. All but the noise is
 * taken as common to the nodes. */
static void find_nodes(const Ladder *ladder, Node nodes[CURVE_STEPS + 1])
{
    const Grid *const grid = &ladder->grid;
    nodes[0] = node_of(ladder, 0);
    for (int i = 1; i <= CURVE_STEPS; i++) {
        nodes[i] = node_of(ladder, i);
        const ContinuumLimit *const before = &nodes[i - 1].U, *const a = &nodes[i - 1].measured,
                                    *const b = &nodes[i].measured;
        const double step = grid->step * (grid_place(grid, i) - grid_place(grid, i - 1));
        ContinuumLimit *const U = &nodes[i].U;
        U->noise = hypot(before->noise, step * fmax(a->noise, b->noise));
        U->form = before->form + step * (a->form + b->form) / 2;
        U->volume = before->volume + step * (a->volume + b->volume) / 2;
        U->estimate = (Estimate){between(&nodes[i - 1], &nodes[i], 1).U.value,
                                 hypot(hypot(U->noise, U->form), U->volume)};
    }
}

ContinuumLimit curve_end(const Ladder *ladder)
{
    Node nodes[CURVE_STEPS + 1];
    find_nodes(ladder, nodes);
    return nodes[CURVE_STEPS].U;
}

static void add_point(const Continuum *theory, CurvePoint point, int side, Curve *curve)
{
    const double phi = side * point.phi;
    point.phi = phi + units_shift(theory, "phibar", phi) + 0.0;
    point.U.value += units_shift(theory, "U", phi);
    point.U1.value = side * point.U1.value + units_shift(theory, "U1", phi) + 0.0;
    curve->points[curve->count++] = point;
}

bool curve_of(const Ladder *ladder, Curve *curve)
{
    enum { LAST = CURVE_POINTS / 2 - 1 };
    Node nodes[CURVE_STEPS + 1];
    find_nodes(ladder, nodes);
    for (int i = 0; i < CURVE_STEPS; i++)
        if (!(nodes[i + 1].at.phi > nodes[i].at.phi) || isnan(nodes[i + 1].U.estimate.value))
            return false;
    CurvePoint half[LAST + 1];
    const Node *below = nodes;
    for (int i = 0; i <= LAST; i++) {
        const double phi = nodes->at.phi + (nodes[CURVE_STEPS].at.phi - nodes->at.phi) * i / LAST;
        while (below < nodes + CURVE_STEPS - 1 && below[1].at.phi < phi)
            below++;
        half[i] =
            between(below, below + 1, (phi - below->at.phi) / (below[1].at.phi - below->at.phi));
    }
    *curve = (Curve){.theory = ladder->scales->theory,
                     .phase = ladder->scales->phase,
                     .is_constrained = grid_is_constrained(&ladder->grid),
                     .approach = ladder_approach(ladder)};
    for (int i = LAST; i >= (nodes->at.phi == 0); i--)
        add_point(&ladder->scales->theory, half[i], -1, curve);
    for (int i = 0; i <= LAST; i++)
        add_point(&ladder->scales->theory, half[i], 1, curve);
    return true;
}
