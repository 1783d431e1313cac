#include "potential/model/ring.h"

enum { NODES = 200, WIDTHS = 12 };

/* Of a weighted sum, with its gradient by the model's parameters. */
typedef struct {
    double value, gradient[MAX_PARAMETERS];
} Sum;

void ring_average_across(const Problem *problem, const Model *model, Local *minimum)
{
    const double volume = theory_volume(&problem->theory), radius = minimum->at[AT_PHI],
                 reach = WIDTHS / sqrt(volume * minimum->at[AT_U2]),
                 low = fmax(radius - reach, problem->data.low),
                 high = fmin(radius + reach, problem->data.high);
    Sum weights = {0}, propagators = {0};
    for (int node = 0; node < NODES; node++) {
        Local U;
        model_at(model, low + (high - low) * (node + 0.5) / NODES, AT_U2, &U);
        const double weight = U.at[AT_PHI] * exp(-volume * (U.at[AT_U] - minimum->at[AT_U])),
                     G = 1 / U.at[AT_INVERSE_G_ACROSS];
        weights.value += weight;
        propagators.value += weight * G;
        for (int j = 0; j < U.parameters; j++) {
            weights.gradient[j] -= weight * volume * U.gradient[AT_U][j];
            propagators.gradient[j] -=
                weight * G *
                (volume * U.gradient[AT_U][j] + G * U.gradient[AT_INVERSE_G_ACROSS][j]);
        }
    }
    const double inverse_z = weights.value / (model->momentum_squared * propagators.value);
    minimum->at[AT_INVERSE_Z_ACROSS] = inverse_z;
    for (int j = 0; j < minimum->parameters; j++)
        minimum->gradient[AT_INVERSE_Z_ACROSS][j] =
            inverse_z *
            (weights.gradient[j] / weights.value - propagators.gradient[j] / propagators.value);
}
