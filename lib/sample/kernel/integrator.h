/* The schemes that integrate Hamilton's equations, as sequences of kicks and drifts. */
#pragma once

#include <stdbool.h>

typedef enum { LEAPFROG, TWO_STAGE, THREE_STAGE, FOURTH_ORDER } Integrator;
#define INTEGRATOR_NAMES "leapfrog|two-stage|three-stage|fourth-order"

const char *integrator_name(Integrator integrator);

/* The forces in one step. A scheme that starts with a kick has one more in a whole trajectory. */
int integrator_forces(Integrator integrator);
bool integrator_kicks_first(Integrator integrator);

/* The size of a kick, and of the drift before it, in a trajectory of `steps` steps of length 1. A
 * scheme that kicks first has an idle drift at each end, which only holds the momentum. */
double integrator_kick(Integrator integrator, int kick, int steps);
double integrator_drift_before(Integrator integrator, int kick, int steps);
