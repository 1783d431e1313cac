#include "stats/quadrature.h"

#include <math.h>
#include <string.h>

enum { STEPS = 4 }; /* of a panel */
#define FIRST_WIDTH 1.5
#define SIGNIFICANT 2.5

/* Over a panel of width 1. The second is Simpson's rule on two steps less that on four, whose error
 * is a fifteenth of it in a smooth panel. A fifth allows for one that is not. */
static const double boole[] = {7 / 90.0, 32 / 90.0, 12 / 90.0, 32 / 90.0, 7 / 90.0},
                    doubt[] = {1 / 60.0, -4 / 60.0, 6 / 60.0, -4 / 60.0, 1 / 60.0};

/* The weights in t, with the middle one such that a constant gives `total`. */
static void panel_weights(const Quadrature *rule, int first, const double *shares, double total,
                          double weight[STEPS + 1])
{
    const QuadratureNode *const node = rule->node + first;
    const double width = log((node[STEPS].t + rule->offset) / (node[0].t + rule->offset));
    for (int i = 0; i <= STEPS; i++)
        total -= weight[i] = shares[i] * width * (node[i].t + rule->offset);
    weight[STEPS / 2] += total;
}

static void set_weights(Quadrature *rule)
{
    rule->node[0].weight = 0;
    for (int first = 0; first + 1 < rule->count; first += STEPS) {
        double weight[STEPS + 1];
        panel_weights(rule, first, boole, rule->node[first + STEPS].t - rule->node[first].t,
                      weight);
        for (int i = 0; i <= STEPS; i++)
            rule->node[first + i].weight = weight[i] + (i ? 0 : rule->node[first].weight);
    }
}

void quadrature_start(Quadrature *rule, double offset)
{
    const double range = log(1 + 1 / offset);
    const int steps = STEPS * (int)fmin(ceil(range / FIRST_WIDTH), 32);
    *rule = (Quadrature){offset, .count = steps + 1};
    for (int i = 0; i <= steps; i++)
        rule->node[i] =
            (QuadratureNode){i == steps ? 1 : offset * expm1(range * i / steps), 0, {NAN, NAN}, i};
    set_weights(rule);
}

static Estimate truncation(const Quadrature *rule, int first)
{
    double weight[STEPS + 1];
    panel_weights(rule, first, doubt, 0, weight);
    Estimate sum = {0, 0};
    for (int i = 0; i <= STEPS; i++) {
        const Estimate value = rule->node[first + i].value;
        sum = (Estimate){sum.value + weight[i] * value.value,
                         hypot(sum.error, weight[i] * value.error)};
    }
    return sum;
}

Integral quadrature_sum(const Quadrature *rule)
{
    Integral sum = {0, 0, 0};
    for (const QuadratureNode *node = rule->node; node < rule->node + rule->count; node++) {
        sum.value += node->weight * node->value.value;
        sum.noise = hypot(sum.noise, node->weight * node->value.error);
    }
    for (int first = 0; first + 1 < rule->count; first += STEPS)
        sum.truncation = hypot(sum.truncation, truncation(rule, first).value);
    return sum;
}

static void halve(Quadrature *rule, int first)
{
    for (int i = first + STEPS; i > first; i--) {
        QuadratureNode *const node = rule->node + i;
        const double t =
            sqrt((node[-1].t + rule->offset) * (node->t + rule->offset)) - rule->offset;
        memmove(node + 1, node, (size_t)(rule->count - i) * sizeof *node);
        *node = (QuadratureNode){t, 0, {NAN, NAN}, rule->count++};
    }
}

bool quadrature_refine(Quadrature *rule, double allowed)
{
    const int count = rule->count;
    const double share = allowed / sqrt((count - 1.0) / STEPS);
    for (int first = count - 1 - STEPS; first >= 0 && rule->count + STEPS <= MAX_QUADRATURE_NODES;
         first -= STEPS) {
        const Estimate error = truncation(rule, first);
        if (fabs(error.value) > fmax(share, SIGNIFICANT * error.error))
            halve(rule, first);
    }
    set_weights(rule);
    return rule->count > count;
}
