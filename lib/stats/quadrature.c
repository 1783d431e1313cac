#include "stats/quadrature.h"

#include <math.h>
#include <string.h>

enum { STEPS = 4 }; /* of a panel */
#define FIRST_WIDTH 1.5
#define SIGNIFICANT 2.5

/* Simpson's rule on two steps less that on four is a twelfth of the fourth difference. The latter's
 * error is a fifteenth of that in a smooth panel; a fifth allows for one that is not. */
#define DOUBT (1 / 60.0)

static const double boole[] = {7 / 90.0, 32 / 90.0, 12 / 90.0, 32 / 90.0, 7 / 90.0};

static double place(const Quadrature *rule, int node)
{
    return log(rule->node[node].t + rule->offset);
}

/* From those in `place` to the weights in t, with the middle one such that a constant gives
 * `total`. */
static void weights_in_t(const Quadrature *rule, int first, double total, double weight[STEPS + 1])
{
    for (int i = 0; i <= STEPS; i++)
        total -= weight[i] *= rule->node[first + i].t + rule->offset;
    weight[STEPS / 2] += total;
}

static void set_weights(Quadrature *rule)
{
    rule->node[0].weight = 0;
    for (int first = 0; first + 1 < rule->count; first += STEPS) {
        double weight[STEPS + 1];
        for (int i = 0; i <= STEPS; i++)
            weight[i] = boole[i] * (place(rule, first + STEPS) - place(rule, first));
        weights_in_t(rule, first, rule->node[first + STEPS].t - rule->node[first].t, weight);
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
            (QuadratureNode){i == steps ? 1 : offset * expm1(range * i / steps), 0, {NAN, NAN}};
    set_weights(rule);
}

/* Of the panel that starts at `panel`, going by the five nodes from `first` on. */
static Estimate truncation(const Quadrature *rule, int panel, int first)
{
    const double width = place(rule, panel + STEPS) - place(rule, panel);
    double weight[STEPS + 1];
    for (int i = 0; i <= STEPS; i++) {
        weight[i] = DOUBT * width * 24; /* times the fourth divided difference, in steps */
        for (int j = 0; j <= STEPS; j++)
            weight[i] *=
                j == i ? 1 : width / STEPS / (place(rule, first + i) - place(rule, first + j));
    }
    weights_in_t(rule, first, 0, weight);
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
        sum.truncation = hypot(sum.truncation, truncation(rule, first, first).value);
    return sum;
}

static double between(const Quadrature *rule, int node)
{
    return sqrt((rule->node[node - 1].t + rule->offset) * (rule->node[node].t + rule->offset)) -
           rule->offset;
}

static void halve(Quadrature *rule, int first)
{
    for (int i = first + STEPS; i > first; i--) {
        QuadratureNode *const node = rule->node + i;
        const double t = between(rule, i);
        memmove(node + 1, node, (size_t)(rule->count - i) * sizeof *node);
        *node = (QuadratureNode){t, 0, {NAN, NAN}};
        rule->count++;
    }
}

/* A bend in a panel's first or last step can cancel in its own difference, but not in those that
 * reach a node further. */
static bool is_coarse(const Quadrature *rule, int panel, double allowed)
{
    for (int first = panel ? panel - 1 : 0; first <= panel + 1 && first + STEPS < rule->count;
         first++) {
        const Estimate error = truncation(rule, panel, first);
        if (fabs(error.value) > fmax(allowed, SIGNIFICANT * error.error))
            return true;
    }
    return false;
}

bool quadrature_refine(Quadrature *rule, double allowed)
{
    const int count = rule->count, panels = (count - 1) / STEPS;
    bool coarse[MAX_QUADRATURE_NODES / STEPS] = {false};
    for (int panel = 0; panel < panels; panel++)
        coarse[panel] = is_coarse(rule, panel * STEPS, allowed / sqrt(panels));
    for (int panel = MAX_QUADRATURE_NODES / STEPS; panel-- > 0;)
        if (coarse[panel] && rule->count + STEPS <= MAX_QUADRATURE_NODES)
            halve(rule, panel * STEPS);
    set_weights(rule);
    return rule->count > count;
}

void quadrature_restore(Quadrature *rule, bool (*had_node)(const void *context, double t),
                        const void *context)
{
    for (int first = 0; first + 1 < rule->count; first += STEPS)
        while (rule->count + STEPS <= MAX_QUADRATURE_NODES &&
               had_node(context, between(rule, first + 1)))
            halve(rule, first);
    set_weights(rule);
}
