#include "potential/model/model.h"

#include <math.h>
#include <string.h>

#include "base/roots.h"
#include "stats/autocorrelation.h"

int model_parameters(const Model *model)
{
    return model->terms + model->z_terms * (1 + model->has_across);
}

int model_degree(const Model *model, int parameter)
{
    int term = parameter < model->terms ? parameter + 1 : parameter - model->terms;
    if (parameter >= model->terms + model->z_terms)
        term -= model->z_terms;
    return model->even ? 2 * term : term;
}

int model_terms_for(const Model *model, int power)
{
    return model->even ? power / 2 : power;
}

typedef double Derivatives[MAX_DERIVATIVE + 1];

/* T(n+1) = 2x T(n) − T(n−1), differentiated k times by φ. */
static void chebyshev(const Model *model, double phi, int highest, Derivatives *T)
{
    const int degree = (model->even ? 2 : 1) * (int)fmax(model->terms, model->z_terms);
    const double dx = 1 / model->half_width, x = (phi - model->centre) * dx;
    memset(T, 0, 2 * sizeof *T);
    T[0][0] = 1;
    T[1][0] = x;
    T[1][1] = dx;
    for (int n = 1; n < degree; n++) {
        T[n + 1][0] = 2 * x * T[n][0] - T[n - 1][0];
        for (int k = 1; k <= highest; k++)
            T[n + 1][k] = 2 * x * T[n][k] - T[n - 1][k] + 2 * k * dx * T[n][k - 1];
    }
}

/* The terms of 1/Z⊥ enter nothing else. */
static void set_across(const Model *model, double phi, Derivatives *T, Local *local)
{
    for (int j = 0; j < local->parameters; j++) {
        const double *const polynomial = T[model_degree(model, j)];
        const bool is_across = j >= model->terms + model->z_terms;
        const double of_z = local->gradient[AT_INVERSE_Z_ACROSS][j] = is_across ? polynomial[0] : 0,
                     of_u = phi != 0 ? polynomial[1] / phi : polynomial[2];
        local->gradient[AT_INVERSE_G_ACROSS][j] =
            j < model->terms ? of_u : model->momentum_squared * of_z;
        if (is_across)
            local->gradient[AT_INVERSE_Z][j] = local->gradient[AT_INVERSE_G][j] = 0;
    }
    for (Quantity k = AT_INVERSE_Z_ACROSS; k <= AT_INVERSE_G_ACROSS; k++)
        local->at[k] = dot_product(local->gradient[k], model->parameter, (size_t)local->parameters);
}

void model_at(const Model *model, double phi, Quantity highest, Local *local)
{
    Derivatives T[2 * MAX_TERMS + 1];
    chebyshev(model, phi, (int)highest, T);
    const int n = local->parameters = model_parameters(model);
    for (int j = 0; j < n; j++) {
        const double *const polynomial = T[model_degree(model, j)];
        const bool of_z = j >= model->terms;
        for (Quantity k = AT_U; k <= highest; k++)
            local->gradient[k][j] = of_z ? 0 : polynomial[k];
        local->gradient[AT_INVERSE_Z][j] = of_z ? polynomial[0] : 0;
        local->gradient[AT_INVERSE_G][j] =
            of_z ? model->momentum_squared * polynomial[0] : polynomial[2];
        local->gradient[AT_PHI][j] = local->gradient[AT_ZERO][j] = 0;
        local->gradient[AT_INVERSE_Z_ACROSS][j] = local->gradient[AT_INVERSE_G_ACROSS][j] = 0;
    }
    local->at[AT_INVERSE_Z_ACROSS] = local->at[AT_INVERSE_G_ACROSS] = NAN;
    if (model->has_across)
        set_across(model, phi, T, local);
    for (Quantity k = AT_U; k <= AT_INVERSE_G; k++)
        if (k <= highest || k >= AT_INVERSE_Z)
            local->at[k] = dot_product(local->gradient[k], model->parameter, (size_t)n);
    local->at[AT_PHI] = phi;
    local->at[AT_ZERO] = 0;
}

/* The place moves by far less than the scale on which U8 or Z changes. */
void local_hold_slope(Local *local)
{
    for (int j = 0; j < local->parameters; j++) {
        const double move = -local->gradient[AT_U1][j] / local->at[AT_U2];
        for (Quantity k = AT_U; k < AT_U8; k++)
            local->gradient[k][j] += local->at[k + 1] * move;
        local->gradient[AT_INVERSE_G][j] += local->at[AT_U3] * move;
        local->gradient[AT_PHI][j] = move;
    }
}

typedef struct {
    const Model *model;
    double source;
} Tilted;

static double excess_slope(double phi, void *context, double *curvature)
{
    const Tilted *const tilted = context;
    Local U;
    model_at(tilted->model, phi, AT_U2, &U);
    *curvature = U.at[AT_U2];
    return *curvature > 0 ? U.at[AT_U1] - tilted->source : NAN;
}

double model_place_of_slope(const Model *model, double phi, double source)
{
    if (model->even && phi == 0 && source == 0)
        return 0;
    return root_near(excess_slope, &(Tilted){model, source}, phi);
}

double local_inverse_propagator(const Local *local, double momentum_squared,
                                double gradient[MAX_PARAMETERS])
{
    for (int j = 0; j < local->parameters; j++)
        gradient[j] =
            local->gradient[AT_U2][j] + momentum_squared * local->gradient[AT_INVERSE_Z][j];
    return local->at[AT_U2] + momentum_squared * local->at[AT_INVERSE_Z];
}
