#include "sample/kernel/integrator.h"

/* A step is outer[0], inner[0], outer[1], ..., inner[forces − 1], outer[0]. The outer moves are
 * drifts and the inner ones kicks, or the other way round. */
typedef struct {
    const char *name;
    int forces;
    bool kicks_first;
    double outer[5], inner[5];
} Splitting;

#define TWO_A 0.1931833275037836 /* Omelyan, Mryglod and Folk: least error at second order */
#define THREE_A 0.11888010966548 /* Blanes, Casas and Sanz-Serna: least ΔH for a Gaussian */
#define THREE_B 0.29619504261126
#define FIVE_A1 0.08398315262876693 /* Omelyan, Mryglod and Folk: fourth order */
#define FIVE_A2 0.6822365335719091
#define FIVE_B1 0.2539785108410595
#define FIVE_B2 (-0.03230286765269967)

static const Splitting splittings[] = {
    [LEAPFROG] = {.name = "leapfrog", .forces = 1, .outer = {0.5}, .inner = {1}},
    [TWO_STAGE] = {.name = "two-stage",
                   .forces = 2,
                   .outer = {TWO_A, 1 - 2 * TWO_A},
                   .inner = {0.5, 0.5}},
    [THREE_STAGE] = {.name = "three-stage",
                     .forces = 3,
                     .outer = {THREE_A, 0.5 - THREE_A, 0.5 - THREE_A},
                     .inner = {THREE_B, 1 - 2 * THREE_B, THREE_B}},
    [FOURTH_ORDER] = {
        .name = "fourth-order",
        .forces = 5,
        .kicks_first = true,
        .outer = {FIVE_A1, FIVE_A2, 0.5 - FIVE_A1 - FIVE_A2, 0.5 - FIVE_A1 - FIVE_A2, FIVE_A2},
        .inner = {FIVE_B1, FIVE_B2, 1 - 2 * (FIVE_B1 + FIVE_B2), FIVE_B2, FIVE_B1}}};

const char *integrator_name(Integrator integrator)
{
    return splittings[integrator].name;
}

int integrator_forces(Integrator integrator)
{
    return splittings[integrator].forces;
}

/* Two steps share the outer move where they meet. */
static double outer_move(const Splitting *splitting, int index, int steps)
{
    const int stage = index % splitting->forces;
    return splitting->outer[stage] *
           (stage == 0 && index > 0 && index < steps * splitting->forces ? 2 : 1);
}

double integrator_kick(Integrator integrator, int kick, int steps)
{
    const Splitting *const splitting = &splittings[integrator];
    return splitting->kicks_first ? outer_move(splitting, kick, steps)
                                  : splitting->inner[kick % splitting->forces];
}

double integrator_drift_before(Integrator integrator, int kick, int steps)
{
    const Splitting *const splitting = &splittings[integrator];
    return splitting->kicks_first
               ? splitting->inner[(kick + splitting->forces - 1) % splitting->forces]
               : outer_move(splitting, kick, steps);
}

bool integrator_kicks_first(Integrator integrator)
{
    return splittings[integrator].kicks_first;
}
