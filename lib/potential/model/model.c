#include "potential/model/model.h"

#include <string.h>

#include "stats/autocorrelation.h"

int model_parameters(const Model *model)
{
    return model->terms + model->z_terms;
}

int model_terms_for(const Model *model, int power)
{
    return model->even ? power / 2 : power;
}

bool model_has_power(const Model *model, int power)
{
    return !model->knots && model->terms >= model_terms_for(model, power);
}

static int most_terms(const Model *model)
{
    return model->terms > model->z_terms ? model->terms : model->z_terms;
}

/* Makes a function, given by its derivatives, the model's parameter j. */
static void set_column(const Model *model, int j, const double *derivative, Basis *basis)
{
    const bool of_z = j >= model->terms;
    for (int k = 0; k <= MAX_DERIVATIVE; k++)
        basis->row[k][j] = of_z ? 0 : derivative[k];
    basis->row[AT_ZERO][j] = 0;
    basis->row[AT_INVERSE_Z][j] = of_z ? derivative[0] : 0;
    basis->row[AT_INVERSE_G][j] = of_z ? model->momentum_squared * derivative[0] : derivative[2];
}

static void polynomial_basis(const Model *model, double phi, Basis *basis)
{
    const int spacing = model->even ? 2 : 1, degree = spacing * most_terms(model);
    const double side = model->is_mirrored && phi < 0 ? -1 : 1,
                 x = (side * phi - model->centre) / model->half_width,
                 dx = side / model->half_width;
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
        const int n = spacing * (j < model->terms ? j + 1 : j - model->terms);
        set_column(model, j, T[n], basis);
    }
}

/* A function's Taylor coefficients about one point. They are plain doubles, and not a Series, since
 * cep1 spends most of its time here. */
typedef struct {
    double c[MAX_DERIVATIVE + 1];
} Taylor;

/* factor · a · b − less */
static Taylor multiply_less(double factor, const Taylor *a, const Taylor *b, const Taylor *less)
{
    Taylor result;
    for (int n = 0; n <= MAX_DERIVATIVE; n++) {
        double sum = 0;
        for (int k = 0; k <= n; k++)
            sum += a->c[k] * b->c[n - k];
        result.c[n] = factor * sum - less->c[n];
    }
    return result;
}

static void rational_basis(const Model *model, double phi, Basis *basis)
{
    const Taylor zero = {{0}}, square = {{phi * phi, 2 * phi, 1}},
                 fourth = multiply_less(1, &square, &square, &zero);
    const double largest_t = 1 / (1 + model->pole / (model->half_width * model->half_width));
    Taylor t, T[MAX_TERMS + 1];
    T[0] = (Taylor){{1}};
    for (int n = 0; n <= MAX_DERIVATIVE; n++) { /* from t (φ² + pole) = φ² */
        t.c[n] = (square.c[n] - (n > 0 ? 2 * phi * t.c[n - 1] : 0) - (n > 1 ? t.c[n - 2] : 0)) /
                 (square.c[0] + model->pole);
        T[1].c[n] = 2 / largest_t * t.c[n] - T[0].c[n];
    }
    for (int n = 1; n < most_terms(model); n++)
        T[n + 1] = multiply_less(2, &T[1], &T[n], &T[n - 1]);
    for (int j = 0; j < model_parameters(model); j++) {
        Taylor f = j == 0             ? square
                   : j < model->terms ? multiply_less(1, &fourth, &T[j - 1], &zero)
                                      : T[j - model->terms];
        for (int k = 2, factorial = 2; k <= MAX_DERIVATIVE; factorial *= ++k)
            f.c[k] *= factorial;
        set_column(model, j, f.c, basis);
    }
}

static void splines(const Model *model, double phi, Basis *basis)
{
    double spline[MAX_TERMS + 1][SPLINE_DEGREE + 1];
    spline_basis(model->knots, model->terms + 1, phi, spline); /* the first is left out */
    for (int j = 0; j < model->terms; j++) {
        double derivative[MAX_DERIVATIVE + 1] = {0};
        memcpy(derivative, spline[j + 1], sizeof *spline);
        set_column(model, j, derivative, basis);
    }
}

void model_basis(const Model *model, double phi, Basis *basis)
{
    (model->knots      ? splines
     : model->pole > 0 ? rational_basis
                       : polynomial_basis)(model, phi, basis);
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
