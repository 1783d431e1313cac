#include "potential/model.h"

#include <string.h>

#include "stats/autocorrelation.h"

int model_parameters(const Model *model)
{
    return model->terms + model->wave_terms;
}

void model_basis(const Model *model, double phi, Basis *basis)
{
    const int spacing = model->even ? 2 : 1, degree = spacing * model->terms;
    const double x = (phi - model->centre) / model->half_width, dx = 1 / model->half_width;
    /* T(n+1) = 2x T(n) − T(n−1), differentiated k times by φ. */
    double T[2 * MAX_TERMS + 1][MAX_DERIVATIVE + 1];
    memset(T, 0, 2 * sizeof T[0]);
    T[0][0] = 1;
    T[1][0] = x;
    T[1][1] = dx;
    for (int n = 1; n < degree; n++)
        for (int k = 0; k <= MAX_DERIVATIVE; k++)
            T[n + 1][k] = 2 * x * T[n][k] - T[n - 1][k] + (k ? 2 * k * dx * T[n][k - 1] : 0);

    for (int j = 0; j < model_parameters(model); j++) {
        const bool of_wave = j >= model->terms;
        const int n = spacing * (of_wave ? j - model->terms : j + 1);
        for (int k = 0; k <= MAX_DERIVATIVE; k++)
            basis->row[k][j] = of_wave ? 0 : T[n][k];
        basis->row[AT_D][j] = of_wave ? T[n][0] : 0;
        basis->row[AT_INVERSE_G][j] = of_wave ? model->momentum_squared * T[n][0] : T[n][2];
    }
}

ModelValues model_apply(const Model *model, const Basis *basis)
{
    ModelValues values;
    for (int kind = 0; kind < AT_COUNT; kind++)
        values.at[kind] =
            dot_product(basis->row[kind], model->parameter, (size_t)model_parameters(model));
    return values;
}

ModelValues model_values(const Model *model, double phi)
{
    Basis basis;
    model_basis(model, phi, &basis);
    return model_apply(model, &basis);
}
