/* Each source J gives a field φ with U′(φ) = J, and U″ there. Between them U′ is Hermite's cubic,
 * which is exact for a quartic potential. */
#include "drive/continuum/curve.h"

#include "continuum/units.h"

/* Where the quartic term's slope is this many times the quadratic one's. */
#define QUARTIC_REACH 3.0

double curve_source_step(const Scales *scales, double reach)
{
    const Estimate *const of = scales->model.of;
    const double phi0 = fabs(of[RESULT_PHI0].value), U2 = of[RESULT_U2].value,
                 U4 = phi0 > 0 ? 3 * U2 / (phi0 * phi0) : fabs(of[RESULT_U4].value),
                 x = reach > phi0 ? reach - phi0
                     : phi0 > 0   ? phi0 * 0.6
                                  : sqrt(6 * QUARTIC_REACH * U2 / U4);
    return x * (U2 + U4 * x * (phi0 / 2 + x / 6)) / CURVE_STEPS;
}

typedef struct {
    double phi, source, curvature;
    ContinuumLimit field, U;
} Node;

/* U and U′ at a share t of the way between two nodes. */
static CurvePoint between(const Node *a, const Node *b, double t)
{
    const double h = b->phi - a->phi, rise = b->source - a->source, c1 = h * a->curvature,
                 c2 = 3 * rise - h * (2 * a->curvature + b->curvature),
                 c3 = h * (a->curvature + b->curvature) - 2 * rise;
    return (CurvePoint){
        a->phi + t * h,
        {a->U.estimate.value + h * t * (a->source + t * (c1 / 2 + t * (c2 / 3 + t * c3 / 4))),
         (1 - t) * a->U.estimate.error + t * b->U.estimate.error},
        {a->source + t * (c1 + t * (c2 + t * c3)),
         (1 - t) * a->curvature * a->field.estimate.error +
             t * b->curvature * b->field.estimate.error}};
}

/* At fixed φ, U has the error of ∫ φ dJ. All but the noise is taken as common to the sources. */
static void find_nodes(const Ladder *ladder, Node nodes[CURVE_STEPS + 1])
{
    const double half = ladder->source_step / 2;
    for (int i = 0; i <= CURVE_STEPS; i++) {
        Node *const node = &nodes[i];
        *node = (Node){.source = i * ladder->source_step,
                       ladder_limit(ladder, i, RESULT_U2).estimate.value,
                       ladder_limit(ladder, i, RESULT_PHI0)};
        node->phi = node->field.estimate.value;
        if (i == 0)
            continue;
        const Node *const before = node - 1;
        ContinuumLimit *const U = &node->U;
        U->noise = hypot(before->U.noise, 2 * half * fmax(before->field.noise, node->field.noise));
        U->form = before->U.form + half * (before->field.form + node->field.form);
        U->volume = before->U.volume + half * (before->field.volume + node->field.volume);
        U->estimate = (Estimate){between(before, node, 1).U.value,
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
        if (!(nodes[i + 1].phi > nodes[i].phi) || isnan(nodes[i + 1].U.estimate.value))
            return false;
    CurvePoint half[LAST + 1];
    const Node *below = nodes;
    for (int i = 0; i <= LAST; i++) {
        const double phi = nodes->phi + (nodes[CURVE_STEPS].phi - nodes->phi) * i / LAST;
        while (below < nodes + CURVE_STEPS - 1 && below[1].phi < phi)
            below++;
        half[i] = between(below, below + 1, (phi - below->phi) / (below[1].phi - below->phi));
    }
    curve->count = 0;
    for (int i = LAST; i >= (nodes->phi == 0); i--)
        add_point(&ladder->scales->theory, half[i], -1, curve);
    for (int i = 0; i <= LAST; i++)
        add_point(&ladder->scales->theory, half[i], 1, curve);
    return true;
}
